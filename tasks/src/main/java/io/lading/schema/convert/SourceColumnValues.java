package io.lading.schema.convert;

import io.lading.format.BoxedValues;
import io.lading.format.DeclaredText;
import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.batch.MemberColumn;
import io.lading.format.batch.ObjectColumns;
import io.lading.schema.ColumnNameRules;
import io.lading.schema.ColumnRules;
import io.lading.spec.table.SourceColumn;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds the columns of {@code schema.source_columns} to a file's records. */
public final class SourceColumnValues {
  private final ColumnNameRules names;
  private final List<SourceColumn> columns;
  private final Long size;
  private final Instant modified;
  private final Supplier<Optional<String>> member;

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

  /** The batch with those columns, which may be the same one. */
  public RecordBatch addTo(RecordBatch batch) {
    if (columns.isEmpty()) {
      return batch;
    }
    boolean clashes =
        batch.records().objects().members().stream().anyMatch(own -> isTaken(own.key()));
    RecordBatch extended = clashes ? batch.map(this::renamed) : batch;
    ObjectColumns objects = extended.records().objects();
    List<MemberColumn> added = new ArrayList<>();
    for (SourceColumn column : columns) {
      MemberColumn values = objects.extraMember(column.columnName());
      for (int record = 0; record < extended.size(); record++) {
        BoxedValues.add(values.values(), record, value(column, extended.line(record)));
      }
      added.add(values);
    }
    objects.extendKeyLists(keys -> added);
    return extended;
  }

  private @Nullable Object value(SourceColumn column, long line) {
    return switch (column) {
      case MEMBER -> member.get().map(DeclaredText::new).orElse(null);
      case LINE -> (Object) line;
      case SIZE -> size;
      case MODIFIED_AT -> modified;
    };
  }

  private boolean isTaken(String key) {
    return columns.stream().anyMatch(column -> column.columnName().equals(names.identity(key)));
  }

  /** A key of the file's that has the same name gets a suffix. */
  private RecordFields renamed(RecordFields record) {
    return record.withKeys(
        Arrays.stream(record.keys())
            .map(key -> isTaken(key) ? key + "_2" : key)
            .toArray(String[]::new));
  }
}
