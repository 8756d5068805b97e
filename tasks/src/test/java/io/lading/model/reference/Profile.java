package io.lading.model.reference;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The kind of ingestion that a history is about. */
public enum Profile {
  APPEND(Mode.APPEND, Grouping.FILES),
  APPEND_REMOVING_DELETED(Mode.APPEND, Grouping.FILES, "source.on_delete=remove"),
  APPEND_PERIODS(Mode.APPEND, Grouping.PERIODS),
  MERGE_BY_ARRIVAL(Mode.MERGE, Grouping.FILES),
  MERGE_WITH_DELETES(
      Mode.MERGE, Grouping.FILES, "table.order_by=seq", "table.delete_when=op = 'D'"),
  MERGE_PERIODS(Mode.MERGE, Grouping.PERIODS, "table.order_by=seq"),
  OVERWRITE_BY_RUN(Mode.OVERWRITE, Grouping.RUNS),
  OVERWRITE_VERSIONS(Mode.OVERWRITE, Grouping.VERSIONS),
  PARTITION_FOLDERS(Mode.OVERWRITE_PARTITIONS, Grouping.FOLDERS, "table.partition_by=[day]"),
  PARTITION_VERSIONS(Mode.OVERWRITE_PARTITIONS, Grouping.VERSIONS, "table.partition_by=[day]");

  public enum Mode {
    APPEND,
    MERGE,
    OVERWRITE,
    OVERWRITE_PARTITIONS
  }

  /** Which files load together, with an example of a path. */
  public enum Grouping {
    /** a.json, by itself. */
    FILES,
    /** p1/v2/a.json */
    PERIODS,
    /** v2/a.json */
    VERSIONS,
    /** day=1/a.json */
    FOLDERS,
    /** d7.json, with the other files that one run finds. */
    RUNS
  }

  public final Mode mode;
  public final Grouping grouping;
  private final String settings;

  Profile(Mode mode, Grouping grouping, String... settings) {
    this.mode = mode;
    this.grouping = grouping;
    this.settings = String.join("\n", settings);
  }

  /** The spec's keys, as assignments. */
  public List<String> settings() {
    List<String> all = new ArrayList<>(settings.lines().toList());
    all.add("table.mode=" + mode.name().toLowerCase(Locale.ROOT));
    if (mode == Mode.MERGE) {
      all.add("table.keys=[id]");
    }
    if (grouping == Grouping.PERIODS) {
      all.add("source.deliveries=\"{period}/{version}/\"");
    } else if (grouping == Grouping.VERSIONS) {
      all.add("source.deliveries=\"{version}/\"");
    }
    return all;
  }

  public boolean hasDeliveries() {
    return grouping != Grouping.FILES;
  }

  boolean isOrdered() {
    return settings.contains("order_by");
  }

  public boolean hasDeletions() {
    return settings.contains("delete_when");
  }

  public boolean removesDeletedFiles() {
    return settings.contains("on_delete");
  }
}
