package io.lading.preset;

import io.lading.format.BoxedValues;
import io.lading.format.Cell;
import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.batch.LiteralForm;
import io.lading.format.batch.MemberColumn;
import io.lading.format.batch.ParsedLiterals;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.ColumnRules;
import io.lading.spec.format.ValueOptions;
import io.lading.spec.table.SchemaSpec;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Types.NestedField;

/**
 * Gives a CSV file's cells the names and types that its vendor means. The spec's own types come
 * first, and then those of a table that was loaded without the preset.
 */
final class TypedCells {
  private final ColumnRules rules;
  private final Schema table;
  private final ValueOptions options;
  private final List<String> names;
  private final Function<String, CellType> typeOf;
  private final Map<String, CellType> types = new HashMap<>();

  private TypedCells(PresetFile file, List<String> names, Function<String, CellType> typeOf) {
    this.rules = new ColumnRules(file.spec());
    this.table = file.table().schema();
    this.options = file.spec().format().values();
    this.names = names;
    this.typeOf = typeOf;
  }

  /**
   * @param names for the columns of a file without a header; otherwise empty
   */
  static RecordReader reader(
      RecordReader reader, PresetFile file, List<String> names, Function<String, CellType> typeOf) {
    if (reader.delimiter().isEmpty()) {
      return reader;
    }
    TypedCells cells = new TypedCells(file, names, typeOf);
    return new MappedRecordReader(reader, cells::rows, cells::prototype, List.of());
  }

  private RecordBatch rows(RecordBatch batch) {
    RecordBatch named = names.isEmpty() ? batch : batch.map(this::named);
    for (MemberColumn member : named.records().objects().members()) {
      CellType type = types.computeIfAbsent(member.key(), this::type);
      if (type != CellType.UNKNOWN) {
        convert(type, member.takeValues(), member.values());
      }
    }
    return named;
  }

  private void convert(CellType type, ValueColumn cells, ValueColumn typed) {
    ParsedLiterals literals = rules.scalars().literals(cells);
    for (int i = 0; i < cells.size(); i++) {
      int owner = cells.owners()[i];
      if (cells.tags()[i] != ValueTag.CELL || literals.forms()[i] == LiteralForm.NULL_VALUE) {
        BoxedValues.add(typed, owner, BoxedValues.at(cells, i));
      } else if (!type.addIfPlain(
          typed, owner, cells.words()[i], literals.forms()[i], literals.values()[i])) {
        BoxedValues.add(typed, owner, type.convert((Cell) BoxedValues.at(cells, i)));
      }
    }
  }

  private RecordFields prototype(RecordFields header) {
    String[] keys = named(header).keys();
    return new RecordFields(
        keys,
        Arrays.stream(keys).map(key -> types.computeIfAbsent(key, this::type).sample()).toArray());
  }

  private RecordFields named(RecordFields record) {
    String[] keys = new String[record.size()];
    Arrays.setAll(keys, i -> i < names.size() ? names.get(i) : record.keys()[i]);
    return record.withKeys(keys);
  }

  private CellType type(String key) {
    CellType type = typeOf.apply(key);
    NestedField column = table.asStruct().field(rules.names().natural(key));
    boolean chosen =
        rules.spec().infer() == SchemaSpec.Infer.TEXT
            || type.isOverruledBy(options)
            || (column != null && !type.isStoredAs(column.type()))
            || rules.declared(rules.names().identity(key)).isPresent();
    return chosen && type != CellType.URL_ENCODED_TEXT ? CellType.UNKNOWN : type;
  }
}
