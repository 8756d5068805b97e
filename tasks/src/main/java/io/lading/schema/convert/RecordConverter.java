package io.lading.schema.convert;

import io.lading.ByteBuilder;
import io.lading.format.RecordBatch;
import io.lading.format.batch.ValueColumn;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.TableColumns;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.infer.RecordShape;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.apache.iceberg.types.Types.StructType;
import org.apache.iceberg.util.DateTimeUtil;

/**
 * Converts one file's batches into batches of a {@link RowLayout}. Values that do not fit are
 * reported to its {@link ConversionFindings}.
 */
public final class RecordConverter {
  private final RowLayout layout;
  private final ConversionFindings findings;
  private final MisfitReporter misfits;
  private final FieldConverters fields;
  private final MemberConverter root;
  private final int sourceFileAt;
  private final int ingestedAtAt;
  private final int rescuedAt;
  private final ByteBuilder constants = new ByteBuilder();
  private final long sourceFile;
  private final long ingestedAt;

  /**
   * @param file the file's own shape, which the layout must cover
   * @param rescuesAll whether the user has approved this file with {@code rescue}
   */
  public RecordConverter(
      ColumnRules rules,
      RowLayout layout,
      RecordShape file,
      String sourceFile,
      Instant ingestedAt,
      boolean rescuesAll,
      ConversionFindings findings) {
    StructType row = layout.schema().asStruct();
    this.layout = layout;
    this.findings = findings;
    this.sourceFile = constants.add(sourceFile);
    this.ingestedAt = DateTimeUtil.microsFromInstant(ingestedAt);
    this.misfits =
        new MisfitReporter(rules, layout, rescuesAll && row.field(TableColumns.RESCUED) != null);
    this.fields = new FieldConverters(rules, layout, findings, misfits);
    this.root = new MemberConverter(fields, "", RowLayout.ROOT, row, file);
    this.sourceFileAt = root.position(row.field(TableColumns.SOURCE_FILE));
    this.ingestedAtAt = root.position(row.field(TableColumns.INGESTED_AT));
    this.rescuedAt = root.position(row.field(TableColumns.RESCUED));
  }

  public RowLayout layout() {
    return layout;
  }

  /** The rows, which must not be used once the findings have a conflict. */
  public TypedBatch convert(RecordBatch batch) {
    ValueColumn records = batch.records();
    misfits.start(batch);
    TypedColumn[] columns = root.convert(records);
    columns[sourceFileAt] = constant(records, sourceFile);
    columns[ingestedAtAt] = constant(records, ingestedAt);
    root.checkRequired(records, columns);
    TypedColumn rescued = misfits.finish(findings);
    if (rescued.size() > 0) {
      columns[rescuedAt] = rescued;
    }
    return new TypedBatch(layout.schema(), batch.size(), Arrays.asList(columns), batch.memory());
  }

  private TypedColumn constant(ValueColumn records, long word) {
    long[] words = new long[records.size()];
    Arrays.fill(words, word);
    return new TypedColumn(words.length, records.owners(), words, constants, List.of());
  }

  /** Whether the rows that the earlier converter made are what this one would have made. */
  public boolean agreesWith(RecordConverter earlier) {
    return layout.keeps(earlier.layout) && fields.keepConventionsOf(earlier.fields);
  }
}
