package io.lading.format.log;

import io.lading.format.LineRole;
import io.lading.format.RecordFields;
import java.util.Optional;

/** Makes a record of each line of one file. */
interface LineParser {
  /** What a line is. */
  sealed interface ParsedLine {}

  record LogEntry(RecordFields fields) implements ParsedLine {}

  /** A header or a comment. */
  record Directive(LineRole role) implements ParsedLine {}

  record Malformed(String reason) implements ParsedLine {}

  ParsedLine parse(String line, long number);

  /** The format's name, for people. */
  String description();

  /** See {@link io.lading.format.RecordReader#prototype}. */
  default Optional<RecordFields> prototype() {
    return Optional.empty();
  }
}
