package io.lading.model;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One step of a history. It is left out if it makes no sense where it stands, so any part of a
 * history is a history.
 *
 * @param path a file, or an approval's action
 * @param salt decides a file's rows, or the row that is deleted
 * @param faults a command is tried once for each of them
 */
record Step(Kind kind, String path, int salt, List<Fault> faults) {
  enum Kind {
    UPLOAD,
    UPLOAD_CORRUPT,
    UPLOAD_WITH_OTHER_TYPE,
    DELETE,
    /** Deletes a part of a delivery, and uploads the other part anew. */
    REDELIVER_WITHOUT,
    RUN,
    INTERRUPTED_RUN,
    OVERLAPPING_RUNS,
    WAKE,
    EXCLUDE,
    TOGGLE_SORTING,
    APPROVE,
    RETRY,
    DISMISS,
    RELOAD,
    UNLOAD,
    RESET,
    MAINTAIN,
    REPAIR,
    MAINTAIN_IN_COPY,
    OTHER_APPENDS,
    OTHER_DELETES,
    OTHER_COMPACTS,
    OTHER_EXPIRES,
    OTHER_ROLLS_BACK,
    OTHER_RENAMES,
    FOLLOW_RENAME
  }

  Step withFaults(List<Fault> others) {
    return new Step(kind, path, salt, others);
  }

  @Override
  public String toString() {
    return Stream.concat(Stream.of(kind, path.isEmpty() ? "-" : path, salt), faults.stream())
        .map(Object::toString)
        .collect(Collectors.joining(" "));
  }

  static Step parse(String line) {
    List<String> words = List.of(line.strip().split(" ", -1));
    return new Step(
        Kind.valueOf(words.get(0)),
        words.get(1).equals("-") ? "" : words.get(1),
        Integer.parseInt(words.get(2)),
        words.stream().skip(3).map(Fault::parse).toList());
  }
}
