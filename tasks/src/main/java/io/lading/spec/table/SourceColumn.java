package io.lading.spec.table;

import java.util.Arrays;
import java.util.Locale;

/** A column that {@code schema.source_columns} adds, about where a row came from. */
public enum SourceColumn {
  /** The file inside an archive, or the sheet. */
  MEMBER("string"),
  LINE("long"),
  SIZE("long"),
  MODIFIED_AT("timestamptz");

  private final String type;

  SourceColumn(String type) {
    this.type = type;
  }

  public String columnName() {
    return "_" + name().toLowerCase(Locale.ROOT);
  }

  DeclaredType type() {
    return DeclaredType.parse(type);
  }

  static SourceColumn of(String key) {
    return Arrays.stream(values())
        .filter(column -> column.columnName().equals("_" + key))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException("expected member, line, size or modified_at"));
  }
}
