package io.lading.schema;

import io.lading.format.BadFileException;

/** The most columns that Lading gives one table, and the error for a file that needs more. */
public final class ColumnLimit {
  public static final int MAX_COLUMNS = 2000;

  private ColumnLimit() {}

  public static BadFileException exceeded() {
    return new BadFileException(
        BadFileException.BadFileKind.LIMIT_EXCEEDED,
        "the table would have more than 2,000 columns. If an object's keys are data, declare it in schema.columns as map<string,string>, or as string.");
  }
}
