package io.lading.listing;

import io.lading.delivery.DeliveryLayout;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.file.LongPaths;
import io.lading.ledger.listing.ListingStore;
import io.lading.ledger.listing.ListingWriter;
import io.lading.ledger.run.Run;
import io.lading.preset.FolderRecogniser;
import io.lading.preset.SourceRules;
import io.lading.runtime.StageServices;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourceSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * One pass over a source. It writes the run's data files to the ledger, and remembers what else it
 * has seen.
 */
final class ListingPass {
  private final StageServices services;
  private final Run run;
  private final SourceSpec spec;
  private final SourceRules rules;
  private final ListingWriter writer;
  private final Map<String, FileVersion> knownControlFiles;
  private final Set<DeliveryLayout.ListingUnit> wantedUnits;
  private final FolderRecogniser recogniser;
  private final Map<String, FileVersion> controlFiles = new HashMap<>();
  private final Map<String, Long> leftOut = new TreeMap<>();
  private final Set<DeliveryLayout.ListingUnit> units = new HashSet<>();
  private final Set<DeliveryLayout.ListingUnit> cutUnits = new HashSet<>();

  /**
   * @param wantedUnits those that an earlier pass found a file of, so that all of their files count
   */
  ListingPass(
      StageServices services,
      Run run,
      SourceRules rules,
      ListingWriter writer,
      Map<String, FileVersion> knownControlFiles,
      Set<DeliveryLayout.ListingUnit> wantedUnits) {
    this.services = services;
    this.run = run;
    this.spec = run.ingestion().spec().source();
    this.rules = rules;
    this.writer = writer;
    this.knownControlFiles = knownControlFiles;
    this.wantedUnits = wantedUnits;
    this.recogniser = new FolderRecogniser(spec);
    writer.start();
  }

  /**
   * @param asked false for a file that was listed only for the sake of others
   */
  void offer(SourceFile file, boolean asked) {
    String path = file.path();
    if (services.warehouse().holds(path, spec.path())) {
      return;
    }
    recogniser.observe(path);
    boolean ofDate =
        run.date().map(date -> spec.isOfDate(date, path, file.modified())).orElse(true);
    boolean inRun = asked && (ofDate || !run.dateOnly());
    boolean tooOld =
        run.ingestion().sourceState().modifiedAfter().filter(file.modified()::isBefore).isPresent();
    Optional<String> notData = rules.whyLeftOut(path);
    boolean control = notData.isPresent() && rules.isControlFile(path);
    if (notData.isPresent() && inRun) {
      leftOut.merge(notData.get(), 1L, Long::sum);
    }
    if (notData.isPresent() && !control) {
      return;
    }
    FileVersion version =
        new FileVersion(
            LongPaths.shortenIfNeeded(path), file.size(), file.modified(), file.version());
    boolean taken = isTaken(path, inRun, tooOld);
    if (control && (taken || isKnown(version))) {
      controlFiles.put(version.path(), version);
    } else if (!control && taken) {
      writer.add(version, ofDate, file.archived());
    } else if (!control && inRun) {
      leftOut.merge("files from before source.modified_after", 1L, Long::sum);
    }
  }

  /** A delivery is never cut by the run's date, nor by modified_after if it replaces another. */
  private boolean isTaken(String path, boolean inRun, boolean tooOld) {
    Optional<DeliveryLayout.ListingUnit> unit =
        rules.layout().flatMap(layout -> layout.unitOf(path));
    if (inRun && !tooOld) {
      unit.ifPresent(units::add);
      return true;
    } else if (unit.isEmpty()
        || (tooOld
            && rules.layout().get().replaces() == DeliveryLayout.Replaces.NOTHING
            && !rules.isControlFile(path))) {
      return false;
    } else if (wantedUnits.contains(unit.get()) || isInWantedFolder(unit.get().prefix())) {
      return true;
    }
    cutUnits.add(unit.get());
    return false;
  }

  private boolean isInWantedFolder(String folder) {
    for (int end = folder.indexOf('/'); end >= 0; end = folder.indexOf('/', end + 1)) {
      if (wantedUnits.contains(DeliveryLayout.ListingUnit.folder(folder.substring(0, end + 1)))) {
        return true;
      }
    }
    return false;
  }

  private boolean isKnown(FileVersion file) {
    FileVersion known = knownControlFiles.get(file.path());
    return known != null
        && known.etag().equals(file.etag())
        && Duration.between(known.modified(), file.modified()).abs().toSeconds() == 0;
  }

  void finish() {
    writer.finish();
  }

  /** The markers and manifests that neither the ledger nor an earlier pass has seen like this. */
  List<FileVersion> newControlFiles(Optional<ListingPass> earlier) {
    return controlFiles.values().stream()
        .filter(
            file ->
                !isKnown(file)
                    && earlier
                        .filter(pass -> file.equals(pass.controlFiles.get(file.path())))
                        .isEmpty())
        .toList();
  }

  /** Whether it has only some of the files of a delivery, having listed these prefixes. */
  boolean hasCutDeliveries(List<String> prefixes) {
    return units.stream()
        .anyMatch(
            unit ->
                cutUnits.contains(unit) || prefixes.stream().noneMatch(unit.prefix()::startsWith));
  }

  Set<DeliveryLayout.ListingUnit> units() {
    return units;
  }

  FolderRecogniser recogniser() {
    return recogniser;
  }

  /**
   * @param unconfirmed markers and manifests that do not count yet
   */
  ListingStore.ListingSummary summary(
      boolean whole, List<String> prefixes, List<FileVersion> unconfirmed) {
    List<FileVersion> confirmed = new ArrayList<>(controlFiles.values());
    confirmed.removeAll(new HashSet<>(unconfirmed));
    return new ListingStore.ListingSummary(
        whole,
        prefixes.stream().map(prefix -> spec.path().prefix() + prefix).toList(),
        confirmed,
        leftOut);
  }
}
