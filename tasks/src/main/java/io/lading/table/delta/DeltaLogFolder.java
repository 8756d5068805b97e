package io.lading.table.delta;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.LadingException;
import io.lading.StoredJson;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Comparator;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.FileInfo;
import org.apache.iceberg.io.SupportsPrefixOperations;

/** The files of a table's {@code _delta_log}, as one listing found them. */
final class DeltaLogFolder {
  private static final Pattern NAME = Pattern.compile("/0\\d{19}\\.(json|checkpoint\\.parquet)$");

  private final FileIO io;
  private final String location;
  private final NavigableSet<Long> commits = new TreeSet<>();
  private final NavigableSet<Long> checkpoints = new TreeSet<>();

  DeltaLogFolder(Table table) {
    this.io = table.io();
    this.location = locationOf(table);
    if (!(io instanceof SupportsPrefixOperations store)) {
      throw new DeltaLogException("The table's store cannot list files, which a Delta log needs.");
    }
    for (FileInfo file : store.listPrefix(location + "/")) {
      Matcher name = NAME.matcher(file.location());
      if (name.find()) {
        (name.group(1).equals("json") ? commits : checkpoints)
            .add(Long.valueOf(name.group().substring(1, 21)));
      }
    }
  }

  static String locationOf(Table table) {
    return table.location().replaceFirst("/*$", "/") + "_delta_log";
  }

  static String commit(String log, long version) {
    return String.format(Locale.ROOT, "%s/%020d.json", log, version);
  }

  String checkpoint(long version) {
    return String.format(Locale.ROOT, "%s/%020d.checkpoint.parquet", location, version);
  }

  String checkpointPointer() {
    return location + "/_last_checkpoint";
  }

  String location() {
    return location;
  }

  /** -1 if there is none. */
  long version() {
    return Math.max(commits.isEmpty() ? -1 : commits.last(), lastCheckpoint());
  }

  /** -1 if there is none. */
  long lastCheckpoint() {
    return checkpoints.isEmpty() ? -1 : checkpoints.last();
  }

  /** Hands over the actions of the last checkpoint and of each later commit. */
  void replay(Consumer<JsonNode> actions) throws IOException {
    if (lastCheckpoint() >= 0) {
      DeltaCheckpointFile.read(io.newInputFile(checkpoint(lastCheckpoint())), actions);
    }
    for (long version = lastCheckpoint() + 1; version <= version(); version++) {
      try (BufferedReader lines = open(version)) {
        lines.lines().forEach(line -> actions.accept(parse(line)));
      }
    }
  }

  /** That of the last commit. A missing node if there is none. */
  JsonNode lastCommitInfo() throws IOException {
    if (!commits.contains(version())) {
      return JsonNodeFactory.instance.missingNode();
    }
    try (BufferedReader lines = open(version())) {
      return parse(Objects.toString(lines.readLine(), "")).path("commitInfo");
    }
  }

  private BufferedReader open(long version) {
    if (!commits.contains(version)) {
      throw damaged("lacks its version " + version);
    }
    return new BufferedReader(
        new InputStreamReader(io.newInputFile(commit(location, version)).newStream(), UTF_8));
  }

  private JsonNode parse(String line) {
    try {
      return StoredJson.parse(line);
    } catch (LadingException e) {
      throw damaged("has a line that is not JSON");
    }
  }

  private DeltaLogException damaged(String what) {
    return new DeltaLogException(
        "The log %s. Delete the folder %s, and the next run writes it again."
            .formatted(what, location));
  }

  /** Deletes what no reader needs for this version and those after it. */
  void deleteBefore(long version) {
    Long start = checkpoints.floor(version);
    if (start != null) {
      commits.headSet(start).forEach(old -> io.deleteFile(commit(location, old)));
      checkpoints.headSet(start).forEach(old -> io.deleteFile(checkpoint(old)));
    }
  }

  /** The newest go first, so that what an interruption leaves is still a log. */
  void deleteAll() {
    io.deleteFile(checkpointPointer());
    for (long version :
        Stream.concat(commits.stream(), checkpoints.stream())
            .distinct()
            .sorted(Comparator.reverseOrder())
            .toList()) {
      if (checkpoints.contains(version)) {
        io.deleteFile(checkpoint(version));
      }
      if (commits.contains(version)) {
        io.deleteFile(commit(location, version));
      }
    }
  }
}
