package io.lading.format.log;

import io.lading.QuantityFormat;
import io.lading.format.LineRole;
import io.lading.format.RecordFields;
import java.util.List;
import java.util.Optional;

/** A log that names its fields in lines that start with {@code #}, and may name others later. */
abstract class FieldListParser implements LineParser {
  /** Takes in a line that starts with {@code #}, and says whether it is part of the header. */
  abstract boolean readDirective(String line, long number);

  /** How many fields a line has; 0 before they are named. */
  abstract int fieldCount();

  abstract List<String> split(String line, long number);

  abstract RecordFields record(List<String> fields);

  abstract RecordFields samples();

  /** Reads the directives that open the file, so that its columns are known before its rows. */
  final LineParser primed(List<String> firstLines) {
    firstLines.stream()
        .takeWhile(line -> line.startsWith("#"))
        .forEach(line -> readDirective(line, 1));
    return this;
  }

  @Override
  public final ParsedLine parse(String line, long number) {
    if (line.startsWith("#") || line.startsWith("\uFEFF#")) {
      boolean header = readDirective(line.substring(line.indexOf('#')), number);
      return new Directive(header ? LineRole.HEADER : LineRole.COMMENT);
    }
    List<String> fields = split(line, number);
    return fields.size() == fieldCount()
        ? entry(fields)
        : new Malformed(
            "%s, but the log names %s."
                .formatted(QuantityFormat.format(fields.size(), "field"), fieldCount()));
  }

  ParsedLine entry(List<String> fields) {
    return new LogEntry(record(fields));
  }

  @Override
  public final Optional<RecordFields> prototype() {
    return fieldCount() == 0 ? Optional.empty() : Optional.of(samples());
  }
}
