package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.evolve.SchemaDraft;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.infer.ShapeCollector;
import io.lading.spec.SpecDocument;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.iceberg.types.Type;

/**
 * Types one column as a batch, and again with every value boxed, which makes the schema rules look
 * at each. Requires the same type, values, warnings and conflicts.
 */
public final class ValueByValueComparison {
  private record Outcome(Type type, List<String> values, List<String> warnings, String conflicts) {}

  private static final String[] KEYS = {"v"};

  private final ColumnRules rules;

  public ValueByValueComparison(String... settings) {
    SpecDocument document = SpecDocument.of("s3://bucket/in/", "test.values");
    List.of(settings).forEach(document::set);
    this.rules = new ColumnRules(document.validate());
  }

  /** Returns the column's type. */
  public Type check(List<Object> values) {
    RecordBatch parsed = new RecordBatch();
    RecordBatch boxed = new RecordBatch();
    for (Object value : values) {
      parsed.add(new Row(new RecordFields(KEYS, new Object[] {value}), parsed.size() + 1));
      var keys = boxed.records().objects().withKeys(KEYS);
      ValueColumn column = keys.member(0).values();
      column.add(boxed.size(), ValueTag.BOXED, column.storage().box(value));
      boxed.endRecord(keys, boxed.size() + 1);
    }
    Outcome expected = typed(boxed);
    Outcome found = typed(parsed);
    assertThat(found.type).as("the type of %s", values).isEqualTo(expected.type);
    assertThat(found.values).as("%s as %s", values, found.type).isEqualTo(expected.values);
    assertThat(found.conflicts).as("the conflicts of %s", values).isEqualTo(expected.conflicts);
    if (found.type.typeId() != Type.TypeID.STRING) {
      assertThat(found.warnings).as("the warnings of %s", values).isEqualTo(expected.warnings);
    }
    return found.type;
  }

  private Outcome typed(RecordBatch batch) {
    ShapeCollector collector = new ShapeCollector(rules, "a.csv", Optional.of(','));
    collector.observe(batch);
    RecordShape shape = collector.shape();
    RowLayout layout = new SchemaDraft(rules, TableColumns.initial()).layoutWith(shape);
    ConversionFindings findings = new ConversionFindings();
    TypedBatch rows =
        new RecordConverter(rules, layout, shape, "a.csv", Instant.EPOCH, false, findings)
            .convert(batch);
    List<String> values =
        findings.hasConflicts()
            ? List.of()
            : IntStream.range(0, rows.size())
                .mapToObj(row -> String.valueOf(rows.row(row).get(0, Object.class)))
                .toList();
    return new Outcome(
        layout.schema().findType("v"), values, findings.warnings(), findings.explanation());
  }
}
