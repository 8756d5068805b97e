package io.lading.schema.convert;

import io.lading.ArraySpan;
import io.lading.format.BoxedValues;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueCopier;
import io.lading.format.batch.ValueTag;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.column.TypedColumnBuilder;
import io.lading.schema.value.ScalarConverter;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.iceberg.types.Type;
import org.jspecify.annotations.Nullable;

/** Converts a column of maps or of objects to a map. */
final class MapFieldConverter extends NestedFieldConverter {
  private final ScalarConverter scalars;
  private final Type keyType;
  private final TargetField value;
  private final FieldConverter valueConverter;

  MapFieldConverter(FieldConverters all, TargetField target) {
    super(all, target);
    this.scalars = all.rules().scalars();
    this.keyType = target.type().asMapType().keyType();
    this.value = target.inner();
    this.valueConverter = all.of(value);
  }

  @Override
  public TypedColumn convert(ValueColumn values) {
    ValueColumn maps = values.withObjectsAsMaps();
    BitSet unfit = new BitSet();
    for (int i = 0; i < values.size(); i++) {
      unfit.set(i, maps.tags()[i] != ValueTag.MAP || !hasFittingKeys(values, maps, i));
    }
    if (!unfit.isEmpty()) {
      maps = ValueCopier.objectsAsMaps(values, index -> !unfit.get(index));
    }
    return containers(
        values,
        index -> !unfit.get(index),
        maps.words(),
        List.of(keys(maps.maps().keys()), entryValues(maps.maps(), value, valueConverter)));
  }

  /** A map would lose one of the values of a key that is repeated. */
  private boolean hasFittingKeys(ValueColumn values, ValueColumn maps, int index) {
    if (keyType.typeId() == Type.TypeID.STRING) {
      return values.tags()[index] == ValueTag.MAP
          || !values.objects().keysOf(values.words()[index]).hasRepeatedKey();
    }
    Set<Object> seen = new HashSet<>();
    long entries = maps.words()[index];
    for (int entry = ArraySpan.start(entries); entry < ArraySpan.end(entries); entry++) {
      Object key = key(maps.maps().keys(), entry);
      if (key == null || key == ScalarConverter.MISFIT || !seen.add(key)) {
        return false;
      }
    }
    return true;
  }

  private TypedColumn keys(ValueColumn keys) {
    if (keyType.typeId() == Type.TypeID.STRING) {
      return new TypedColumn(keys.size(), keys.owners(), keys.words(), keys.text(), List.of());
    }
    TypedColumnBuilder typed = new TypedColumnBuilder(keyType, keys.text(), keys.size());
    for (int entry = 0; entry < keys.size(); entry++) {
      typed.add(entry, key(keys, entry));
    }
    return typed.build();
  }

  private @Nullable Object key(ValueColumn keys, int entry) {
    return scalars.convert(BoxedValues.at(keys, entry), keyType, 0, false);
  }
}
