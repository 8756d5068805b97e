package io.lading.schema.convert;

import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;
import io.lading.schema.ColumnNameRules;
import io.lading.schema.ColumnRules;
import io.lading.spec.table.SourceColumn;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds the columns of {@code schema.source_columns} to a file's records. */
public final class SourceColumnValues {
  private final ColumnNameRules names;
  private final List<SourceColumn> columns;
  private final Long size;
  private final Instant modified;
  private final Supplier<Optional<String>> member;
  private String[] lastKeys = {};
  private String @Nullable [] keys;

  /**
   * @param member gives the archive's member or the sheet that is being read
   */
  public SourceColumnValues(
      ColumnRules rules, long size, Instant modified, Supplier<Optional<String>> member) {
    this.names = rules.names();
    this.columns = rules.spec().sourceColumns();
    this.size = size;
    this.modified = modified.truncatedTo(ChronoUnit.MICROS);
    this.member = member;
  }

  public RecordFields addTo(RecordFields record, long line) {
    if (columns.isEmpty()) {
      return record;
    }
    if (keys == null || !Arrays.equals(lastKeys, record.keys())) {
      lastKeys = record.keys();
      keys = extend(lastKeys);
    }
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = i < record.size() ? record.value(i) : value(columns.get(i - record.size()), line);
    }
    return new RecordFields(keys, values);
  }

  private @Nullable Object value(SourceColumn column, long line) {
    return switch (column) {
      case MEMBER -> member.get().map(DeclaredText::new).orElse(null);
      case LINE -> (Object) line;
      case SIZE -> size;
      case MODIFIED_AT -> modified;
    };
  }

  /** A key of the file's that has the same name gets a suffix. */
  private String[] extend(String[] own) {
    List<String> added = columns.stream().map(SourceColumn::columnName).toList();
    return Stream.concat(
            Arrays.stream(own).map(key -> added.contains(names.identity(key)) ? key + "_2" : key),
            added.stream())
        .toArray(String[]::new);
  }
}
