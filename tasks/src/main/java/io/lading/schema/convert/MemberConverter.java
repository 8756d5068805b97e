package io.lading.schema.convert;

import io.lading.ByteBuilder;
import io.lading.format.BadFileException;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.MemberColumn;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.ColumnNameRules;
import io.lading.schema.SourceKey;
import io.lading.schema.column.InternalValues;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.column.TypedColumnBuilder;
import io.lading.schema.infer.RecordShape;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;
import org.jspecify.annotations.Nullable;

/** Converts the members of records, or of the objects within them, to the fields of a struct. */
final class MemberConverter {
  private record Destination(int position, FieldConverter converter) {}

  private final ColumnNameRules names;
  private final MisfitReporter misfits;
  private final String path;
  private final String prefix;
  private final List<NestedField> fields;
  private final Map<Integer, Integer> positions = new HashMap<>();
  private final Map<SourceKey, Destination> destinations = new HashMap<>();
  private final boolean sharesColumns;

  MemberConverter(FieldConverters all, String path, int id, StructType type, RecordShape shape) {
    this.names = all.rules().names();
    this.misfits = all.misfits();
    this.path = path;
    this.prefix = path.isEmpty() ? "" : path + ".";
    this.fields = type.fields();
    for (NestedField field : fields) {
      positions.put(field.fieldId(), positions.size());
    }
    BitSet used = new BitSet();
    for (Map.Entry<SourceKey, RecordShape.Member> member : shape.members().entrySet()) {
      Integer position = positions.get(all.layout().fieldId(id, member.getKey()));
      if (position != null) {
        NestedField field = fields.get(position);
        TargetField target =
            new TargetField(prefix + field.name(), field, member.getValue().shape());
        destinations.put(member.getKey(), new Destination(position, all.of(target)));
        used.set(position);
      }
    }
    this.sharesColumns = used.cardinality() < destinations.size();
  }

  /** -1 for a field that the struct does not have. */
  int position(@Nullable NestedField field) {
    return field == null ? -1 : positions.getOrDefault(field.fieldId(), -1);
  }

  /** A column for each field. The index of an object owns its values. */
  TypedColumn[] convert(ValueColumn objects) {
    if (sharesColumns) {
      refuseTwoKeysOfOneColumn(objects);
    }
    TypedColumn[] columns = new TypedColumn[fields.size()];
    Arrays.fill(columns, TypedColumn.EMPTY);
    for (MemberColumn member : objects.objects().members()) {
      Destination to = destinations.get(SourceKey.of(member));
      if (to == null) {
        misfits.unknownKey(path, member.key(), member.values());
      } else if (member.values().size() > 0) {
        TypedColumn typed = to.converter.convert(member.values());
        TypedColumn earlier = columns[to.position];
        columns[to.position] =
            earlier.size() == 0 ? typed : merge(earlier, typed, fields.get(to.position).type());
      }
    }
    return columns;
  }

  /** Joins the values of two keys that mean one column, such as id and ID. */
  private TypedColumn merge(TypedColumn one, TypedColumn other, Type type) {
    TypedColumnBuilder merged = new TypedColumnBuilder(type, new ByteBuilder(), one.size());
    int inOne = 0;
    int inOther = 0;
    while (inOne < one.size() || inOther < other.size()) {
      int ownerInOne = inOne < one.size() ? one.owners()[inOne] : Integer.MAX_VALUE;
      int ownerInOther = inOther < other.size() ? other.owners()[inOther] : Integer.MAX_VALUE;
      int owner = Math.min(ownerInOne, ownerInOther);
      if (misfits.hasConflicts()) {
        merged.addWord(owner, 0);
      } else if (owner == ownerInOther) {
        merged.add(owner, InternalValues.at(other, type, inOther));
      } else {
        merged.add(owner, InternalValues.at(one, type, inOne));
      }
      inOne += owner == ownerInOne ? 1 : 0;
      inOther += owner == ownerInOther ? 1 : 0;
    }
    return merged.build();
  }

  /** A renamed column takes its old and its new name, but cannot hold a value for each. */
  private void refuseTwoKeysOfOneColumn(ValueColumn objects) {
    BitSet checked = new BitSet();
    for (int index = 0; index < objects.size(); index++) {
      long word = objects.words()[index];
      if (objects.tags()[index] == ValueTag.OBJECT && !checked.get((int) word)) {
        checked.set((int) word);
        refuseTwoKeysOfOneColumn(objects.objects().keysOf(word), misfits.line(objects, index));
      }
    }
  }

  private void refuseTwoKeysOfOneColumn(KeyList keys, long line) {
    Map<Integer, String> taken = new HashMap<>();
    for (int i = 0; i < keys.size(); i++) {
      String key = keys.member(i).key();
      Destination to = destinations.get(SourceKey.of(keys.member(i)));
      String other = to == null ? null : taken.put(to.position, key);
      if (to != null && other != null && !names.identity(other).equals(names.identity(key))) {
        throw new BadFileException(
            BadFileException.BadFileKind.UNSUPPORTED,
            "line %s: %s and %s are both names of the table's column %s, which was renamed. To keep them apart, add a column with the former name to the table, and retry."
                .formatted(line, other, key, prefix + fields.get(to.position).name()));
      }
    }
  }

  /** Reports the first object that has no value for each field that the table requires. */
  void checkRequired(ValueColumn objects, TypedColumn[] columns) {
    for (int position = 0; position < columns.length; position++) {
      NestedField field = fields.get(position);
      for (int index = 0;
          field.isRequired() && columns[position].size() < objects.size() && index < objects.size();
          index++) {
        if (objects.tags()[index] == ValueTag.OBJECT && columns[position].indexOf(index) < 0) {
          misfits.missingValue(prefix + field.name(), objects.recordOf(index));
          break;
        }
      }
    }
  }
}
