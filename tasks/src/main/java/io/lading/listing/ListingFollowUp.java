package io.lading.listing;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.delivery.CompletionMarkers;
import io.lading.delivery.DeliveryManifest;
import io.lading.ledger.delivery.ControlFileStore;
import io.lading.ledger.delivery.ListedDeliveries;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.file.LongPaths;
import io.lading.ledger.listing.ListingReconciler;
import io.lading.ledger.listing.ReuploadStore;
import io.lading.ledger.run.Run;
import io.lading.preset.SourceRules;
import io.lading.runtime.RunNotes;
import io.lading.runtime.StageServices;
import io.lading.source.ContentDigest;
import io.lading.source.FileSource;
import io.lading.source.ParallelRequests;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TableSpec;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiConsumer;

/**
 * Asks the source what a listing leaves open, before the ledger compares it with the known files.
 */
public final class ListingFollowUp {
  private static final int PARALLEL_REQUESTS = 16;

  private final StageServices services;
  private final Run run;
  private final SourceSpec spec;
  private final SourceRules rules;
  private final RunNotes notes;

  public ListingFollowUp(StageServices services, Run run) {
    this.services = services;
    this.run = run;
    this.notes = new RunNotes(services, run);
    this.spec = run.ingestion().spec().source();
    this.rules = new SourceRules(run.ingestion().spec(), run.ingestion().sourceState().preset());
  }

  public ListingReconciler.SourceFindings findings() {
    ListingReconciler.ListingDifference difference = services.ledger().reconciler().compare(run);
    Map<String, DeliveryManifest> manifests = new ConcurrentHashMap<>();
    Set<String> unread = ConcurrentHashMap.newKeySet();
    if (rules.manifests().isPresent()) {
      ask(
          services.ledger().controlFiles().listedAnew(run).stream()
              .filter(file -> rules.isManifest(file.path()))
              .toList(),
          (source, file) -> {
            try {
              rules
                  .readManifest(version(file), source)
                  .ifPresent(manifest -> manifests.put(file.path(), manifest));
            } catch (IOException | SourceException e) {
              unread.add(file.path());
              warnOfManifest(file, e);
            }
          });
    }
    warnOfLoneMarker();
    findStillArchived();
    boolean sameBytes = false;
    if (difference.changedFiles()) {
      sameBytes = spec.onChange() == SourceSpec.OnChange.REPLACE && findSameBytes();
      warnOfReusedNames();
    }
    return new ListingReconciler.SourceFindings(
        difference,
        new ListedDeliveries(
            rules.fingerprint(),
            rules.layout(),
            rules.preset().map(unused -> path -> rules.whyNotData(path).isPresent()),
            manifests,
            unread),
        sameBytes,
        spec.onDelete() == SourceSpec.OnDelete.REMOVE ? deletedFiles() : List.of());
  }

  /** A copy may bring the marker first, so a marker alone does not empty its scope. */
  private void warnOfLoneMarker() {
    if (spec.deliveries().marker().isEmpty() || !rules.replacesDeliveries()) {
      return;
    }
    ControlFileStore store = services.ledger().controlFiles();
    store.listedAnew(run).stream()
        .map(marker -> CompletionMarkers.folderOf(marker.path()))
        .filter(folder -> !folder.equals(spec.path().prefix()) && store.hasNoData(run, folder))
        .findFirst()
        .ifPresent(
            folder ->
                notes.warn(
                    "%s has its marker but no data file, so it replaces nothing. To deliver no rows, add a file that has none."
                        .formatted(spec.path().relative(folder))));
  }

  private void warnOfManifest(FileVersion file, Exception failure) {
    String message =
        "Cannot read the manifest %s, so its delivery waits: %s"
            .formatted(spec.path().relative(file.path()), LadingException.reason(failure));
    notes.warn(message);
  }

  /**
   * Records the loaded files that have a new time or ETag and the same bytes. False if there is
   * none.
   */
  private boolean findSameBytes() {
    Collection<ReuploadStore.PossibleReupload> same = new ConcurrentLinkedQueue<>();
    ask(
        services.ledger().reuploads().candidates(run),
        (source, candidate) -> {
          if (hasDigest(source, candidate)) {
            same.add(candidate);
          }
        });
    if (!same.isEmpty()) {
      services.ledger().reuploads().recordSameBytes(run.ingestion(), same);
      notes.add(
          "Skipped the new upload of %s with the same bytes as before."
              .formatted(QuantityFormat.format(same.size(), "file")));
    }
    return !same.isEmpty();
  }

  /** Not every listing shows whether a file is restored, and asking costs less than a read. */
  private void findStillArchived() {
    Collection<FileVersion> archived = new ConcurrentLinkedQueue<>();
    ask(
        services.ledger().archivedFiles().possiblyRestored(run),
        (source, file) -> {
          if (isArchived(source, file)) {
            archived.add(file);
          }
        });
    if (!archived.isEmpty()) {
      services.ledger().archivedFiles().recordStillArchived(run, archived);
    }
  }

  private static boolean isArchived(FileSource source, FileVersion file) {
    try {
      return source.find(file.path()).filter(SourceFile::archived).isPresent();
    } catch (SourceException e) {
      // It is queued, and the shard that reads it deals with the error.
      return false;
    }
  }

  /** The sender may mean a correction or new data. Only source.on_change can say which. */
  private void warnOfReusedNames() {
    boolean replaces = spec.onChange() == SourceSpec.OnChange.REPLACE;
    if (spec.afterLoad().isEmpty()
        || spec.onChange() == SourceSpec.OnChange.APPEND
        || (replaces && rules.mode() == TableSpec.Mode.MERGE)) {
      return;
    }
    List<String> files = services.ledger().reuploads().reusedNames(run);
    if (!files.isEmpty()) {
      notes.warn(
          "%s has the name of a file that source.after_load took away (%s in all), so %s. If the sender uses one name for new data, set source.on_change: append"
              .formatted(
                  spec.path().relative(files.get(0)),
                  QuantityFormat.format(files.size(), "such file"),
                  replaces ? "it replaces that file's rows" : "it is ignored"));
    }
  }

  private static boolean hasDigest(FileSource source, ReuploadStore.PossibleReupload candidate) {
    try {
      return ContentDigest.of(source, version(candidate.file()))
          .equals(Optional.of(candidate.publishedDigest()));
    } catch (IOException | SourceException e) {
      // It counts as changed, and the shard that reads it deals with the error.
      return false;
    }
  }

  /** A listing also lacks the files that the spec leaves out, so each one is looked for. */
  private List<String> deletedFiles() {
    Collection<String> gone = new ConcurrentLinkedQueue<>();
    ask(
        services.ledger().deletedFiles().unlisted(run).stream()
            .filter(path -> rules.isData(path) && !LongPaths.isCut(path))
            .toList(),
        (source, path) -> {
          if (source.find(path).isEmpty()) {
            gone.add(path);
          }
        });
    return List.copyOf(gone);
  }

  private <T> void ask(List<T> items, BiConsumer<FileSource, T> request) {
    if (!items.isEmpty()) {
      try (FileSource source = services.sources().apply(spec)) {
        ParallelRequests.forEach(items, PARALLEL_REQUESTS, item -> request.accept(source, item));
      }
    }
  }

  private static SourceFile version(FileVersion file) {
    return new SourceFile(file.path(), file.size(), file.modified(), file.etag());
  }
}
