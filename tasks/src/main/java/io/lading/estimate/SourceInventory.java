package io.lading.estimate;

import io.lading.ledger.file.FileVersion;
import io.lading.ledger.report.CostReports;
import io.lading.preset.SourceRules;
import io.lading.preview.CurrentDeliveries;
import io.lading.preview.PreviewSample;
import io.lading.source.FileSource;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourceSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What a whole listing says: the files that a run would load, and how fast new ones arrive. */
final class SourceInventory {
  static final Duration MONTH = Duration.ofDays(30);

  private static final int MOST_GROUPS = 50;
  private static final int ASKED_AT_ONCE = 5000;
  private static final CostReports.ListedFileState NEW_FILE =
      new CostReports.ListedFileState(false, true, 0);

  private final Instant now = Instant.now();
  private final SourceSpec spec;
  private final PreviewSample look;
  private final Function<List<FileVersion>, Map<String, CostReports.ListedFileState>> ledger;
  private final Map<String, FileGroup> unloaded = new TreeMap<>();
  private final List<SourceFile> unsorted = new ArrayList<>();
  private final LongSummaryStatistics sizes = new LongSummaryStatistics();
  private final LongSummaryStatistics recentSizes = new LongSummaryStatistics();
  private CurrentDeliveries deliveries;
  private Instant oldest = now;
  private long listed;
  private long skipped;
  private long replacedRows;

  /**
   * Lists the source.
   *
   * @param ledger says what it knows of some files
   */
  SourceInventory(
      SourceSpec spec,
      PreviewSample look,
      FileSource source,
      Predicate<String> isOwn,
      Function<List<FileVersion>, Map<String, CostReports.ListedFileState>> ledger) {
    this.spec = spec;
    this.look = look;
    this.ledger = ledger;
    this.deliveries = look.deliveries();
    SourceRules rules = look.rules();
    List<SourceFile> ofDeliveries = new ArrayList<>();
    source.list(
        "",
        file -> {
          listed++;
          boolean data = !isOwn.test(file.path()) && rules.isData(file.path());
          if (data) {
            noteArrival(file);
          }
          if (rules.replacesDeliveries() && (data || rules.isManifest(file.path()))) {
            ofDeliveries.add(file);
          } else if (data) {
            add(file);
          }
        });
    if (!ofDeliveries.isEmpty()) {
      deliveries = CurrentDeliveries.of(rules, spec, ofDeliveries, source, Integer.MAX_VALUE);
      Set<SourceFile> current =
          deliveries.among(ofDeliveries).collect(Collectors.toCollection(LinkedHashSet::new));
      current.forEach(this::add);
      known(ofDeliveries.stream().filter(file -> !current.contains(file)).toList())
          .values()
          .forEach(superseded -> replacedRows += superseded.rows());
    }
    sort();
  }

  private void noteArrival(SourceFile file) {
    oldest = file.modified().isBefore(oldest) ? file.modified() : oldest;
    if (file.modified().isAfter(now.minus(MONTH))) {
      recentSizes.accept(file.size());
    }
  }

  private void add(SourceFile file) {
    if (file.size() > spec.maxFileSize()
        || file.archived()
        || look.start().filter(file.modified()::isBefore).isPresent()
        || spec.maxFileAge().map(now::minus).filter(file.modified()::isBefore).isPresent()) {
      skipped++;
      return;
    }
    sizes.accept(file.size());
    unsorted.add(file);
    if (unsorted.size() == ASKED_AT_ONCE) {
      sort();
    }
  }

  private Map<String, CostReports.ListedFileState> known(List<SourceFile> files) {
    return ledger.apply(
        files.stream()
            .map(file -> new FileVersion(file.path(), file.size(), file.modified(), file.version()))
            .toList());
  }

  private boolean needsLoading(CostReports.ListedFileState file) {
    return file.queued()
        || (file.changed() && (spec.onChange() != SourceSpec.OnChange.IGNORE || file.rows() == 0));
  }

  private void sort() {
    Map<String, CostReports.ListedFileState> known = known(unsorted);
    for (SourceFile file : unsorted) {
      CostReports.ListedFileState before = known.getOrDefault(file.path(), NEW_FILE);
      if (needsLoading(before)) {
        replacedRows +=
            before.changed() && spec.onChange() == SourceSpec.OnChange.APPEND ? 0 : before.rows();
        String key = FileGroup.keyOf(file);
        unloaded
            .computeIfAbsent(
                unloaded.size() < MOST_GROUPS || unloaded.containsKey(key) ? key : "",
                unused -> new FileGroup())
            .add(file);
      }
    }
    unsorted.clear();
  }

  long files() {
    return sizes.getCount();
  }

  long bytes() {
    return sizes.getSum();
  }

  /** Every object, data or not. */
  long listed() {
    return listed;
  }

  /** The data files that are too large, too old or in cold storage. */
  long skipped() {
    return skipped;
  }

  /**
   * The table's rows from the listed files that are loaded again, or that a newer delivery
   * replaces.
   */
  long replacedRows() {
    return replacedRows;
  }

  Collection<FileGroup> unloaded() {
    return unloaded.values();
  }

  CurrentDeliveries deliveries() {
    return deliveries;
  }

  /**
   * Whether the files' times are far enough apart to show a rate. Those of a fresh copy are not.
   */
  boolean showsRate() {
    return Duration.between(oldest, now).toDays() >= 2;
  }

  double filesPerMonth() {
    return recentSizes.getCount() * toMonth();
  }

  double bytesPerMonth() {
    return recentSizes.getSum() * toMonth();
  }

  private double toMonth() {
    return showsRate()
        ? Math.max(1, (double) MONTH.toSeconds() / Duration.between(oldest, now).toSeconds())
        : 1;
  }
}
