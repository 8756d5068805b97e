package io.lading.format.log;

import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;

/** Puts each line into one column, as it is. */
final class WholeLineParser implements LineParser {
  private final String[] keys = {"text"};

  @Override
  public ParsedLine parse(String line, long number) {
    return new LogEntry(new RecordFields(keys, new Object[] {new DeclaredText(line)}));
  }

  @Override
  public String description() {
    return "text, a row for each line";
  }
}
