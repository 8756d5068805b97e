package io.lading.table.delta;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.QuantityFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.apache.iceberg.DataOperations;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.util.SnapshotUtil;

/**
 * How a log's last version differs from its table's current snapshot, and the version that removes
 * the difference.
 */
final class DeltaLogDifference {
  private static final String SNAPSHOT = "icebergSnapshotId";
  private static final String SCHEMA = "icebergSchemaId";

  private final Table table;
  private final DeltaLogFolder log;
  private final DeltaDataFiles files;
  private final DeltaTableDefinition wanted;
  private final long now = System.currentTimeMillis();

  /** By path, the time at which the log added each of its files. */
  private final Map<String, Long> logged = new HashMap<>();

  private final Set<String> removed;
  private DeltaTableDefinition defined =
      new DeltaTableDefinition(
          JsonNodeFactory.instance.missingNode(), JsonNodeFactory.instance.missingNode());
  private long added;

  /** The table must not be refreshed while this is in use. */
  DeltaLogDifference(Table table, DeltaLogFolder log) throws IOException {
    this.table = table;
    this.log = log;
    log.replay(this::apply);
    if (log.version() >= 0 && !defined.isOurs()) {
      throw new DeltaLogException(
          "%s is a log that Lading did not write. Move it away, or set table.delta: false"
              .formatted(log.location()));
    }
    this.wanted = DeltaTableDefinition.of(table);
    this.files = new DeltaDataFiles(table);
    this.removed = new TreeSet<>(logged.keySet());
    files.forEach(
        (path, task) -> {
          if (!removed.remove(path)) {
            files.requireReadable(task);
            added++;
          }
        });
  }

  private void apply(JsonNode action) {
    if (action.hasNonNull("add")) {
      logged.put(action.at("/add/path").asText(), action.at("/add/modificationTime").asLong());
    } else if (action.hasNonNull("remove")) {
      logged.remove(action.at("/remove/path").asText());
    } else if (action.hasNonNull("protocol")) {
      defined = new DeltaTableDefinition(action.path("protocol"), defined.metaData());
    } else if (action.hasNonNull("metaData")) {
      defined = new DeltaTableDefinition(defined.protocol(), action.path("metaData"));
    }
  }

  /**
   * Whether the last version was written for this snapshot and schema, which spares reading the
   * log.
   */
  static boolean isWrittenFor(Table table, JsonNode commitInfo) {
    return snapshotOf(commitInfo).equals(Optional.of(currentSnapshot(table)))
        && commitInfo.at("/operationParameters/" + SCHEMA).asInt() == table.schema().schemaId();
  }

  static Optional<Long> snapshotOf(JsonNode commitInfo) {
    return Optional.of(commitInfo.at("/operationParameters/" + SNAPSHOT))
        .filter(JsonNode::isTextual)
        .map(JsonNode::asLong);
  }

  private static long currentSnapshot(Table table) {
    return table.currentSnapshot() == null ? -1 : table.currentSnapshot().snapshotId();
  }

  /** Empty if there is none. */
  Optional<String> describe() {
    if (log.version() < 0) {
      return Optional.of("It has not been written yet.");
    } else if (added + removed.size() > 0) {
      return Optional.of(
          "It lacks %s, and has %s that the table no longer has."
              .formatted(
                  QuantityFormat.format(added, "data file"),
                  QuantityFormat.format(removed.size(), "data file")));
    }
    return defined.equals(wanted)
        ? Optional.empty()
        : Optional.of("Its columns are not the table's.");
  }

  void writeCommit(OutputStream out) throws IOException {
    boolean changesRows = !isOnlyCompaction();
    ObjectNode info =
        JsonNodeFactory.instance
            .objectNode()
            .put("timestamp", now)
            .put("operation", changesRows ? "WRITE" : "OPTIMIZE")
            .put("engineInfo", "Lading");
    info.putObject("operationParameters")
        .put(SNAPSHOT, Long.toString(currentSnapshot(table)))
        .put(SCHEMA, Integer.toString(table.schema().schemaId()));
    write(out, "commitInfo", info);
    if (!defined.protocol().equals(wanted.protocol())) {
      write(out, "protocol", wanted.protocol());
    }
    if (!defined.metaData().equals(wanted.metaData())) {
      write(out, "metaData", wanted.metaData());
    }
    for (String path : removed) {
      write(
          out,
          "remove",
          JsonNodeFactory.instance
              .objectNode()
              .put("path", path)
              .put("deletionTimestamp", now)
              .put("dataChange", changesRows));
    }
    files.forEach(
        (path, task) -> {
          if (!logged.containsKey(path)) {
            write(out, "add", files.add(path, task.file(), now, changesRows));
          }
        });
  }

  private static void write(OutputStream out, String kind, JsonNode action) throws IOException {
    out.write((JsonNodeFactory.instance.objectNode().set(kind, action) + "\n").getBytes(UTF_8));
  }

  /**
   * A streaming reader passes over such a version, where it would otherwise stop or read rows
   * twice.
   */
  private boolean isOnlyCompaction() throws IOException {
    Optional<Long> since = snapshotOf(log.lastCommitInfo());
    for (Snapshot snapshot : SnapshotUtil.currentAncestors(table)) {
      if (!snapshot.operation().equals(DataOperations.REPLACE)) {
        return false;
      } else if (since.isPresent() && since.get().equals(snapshot.parentId())) {
        return !removed.isEmpty();
      }
    }
    return false;
  }

  /** The actions that make up the table after {@link #writeCommit}. */
  void checkpointActions(BiConsumer<String, JsonNode> actions) throws IOException {
    actions.accept("protocol", wanted.protocol());
    actions.accept("metaData", wanted.metaData());
    files.forEach(
        (path, task) ->
            actions.accept(
                "add", files.add(path, task.file(), logged.getOrDefault(path, now), false)));
  }
}
