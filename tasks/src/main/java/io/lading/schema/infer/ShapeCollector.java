package io.lading.schema.infer;

import io.lading.format.Cell;
import io.lading.format.JsonNumber;
import io.lading.format.RecordFields;
import io.lading.schema.ColumnLimit;
import io.lading.schema.ColumnRules;
import io.lading.schema.SourceKey;
import io.lading.schema.value.ValueKinds;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Collects the {@link RecordShape} of one file's records. */
public final class ShapeCollector {
  /** The keys of the last object at some place, and where their values go. */
  private static final class LastObject {
    final String[] keys;
    final RecordShape[] shapes;

    LastObject(String[] keys, RecordShape[] shapes) {
      this.keys = keys;
      this.shapes = shapes;
    }
  }

  private final ColumnRules rules;
  private final String origin;
  private final Optional<Character> delimiter;
  private final RecordShape root = new RecordShape();
  private final IdentityHashMap<RecordShape, LastObject> lastKeys = new IdentityHashMap<>();
  private boolean changed = true;

  /**
   * @param origin the file's path
   * @param delimiter the character between its cells, which hints at its decimal mark
   */
  public ShapeCollector(ColumnRules rules, String origin, Optional<Character> delimiter) {
    this.rules = rules;
    this.origin = origin;
    this.delimiter = delimiter;
  }

  public void observe(RecordFields record) {
    object(root, record);
  }

  /** Whether a record has shown something new since the last {@link #shape}. */
  public boolean changed() {
    return changed;
  }

  /** The shape so far, with the file's way of spelling numbers and dates settled. */
  public RecordShape shape() {
    changed = false;
    RecordShape settled = root.copy();
    FileConventions.settle(settled, delimiter);
    return settled;
  }

  private void value(RecordShape shape, @Nullable Object value) {
    if (value == null) {
      return;
    }
    if (value instanceof RecordFields fields) {
      object(shape, fields);
    } else if (value instanceof Long whole) {
      note(shape, ValueKinds.of(whole));
    } else if (ValueKinds.any(shape.kinds, ValueKinds.TEXT)
        && (value instanceof String || isWords(value))) {
      return;
    } else if (value instanceof Cell cell) {
      if (!isRepeated(shape, cell)) {
        scalar(shape, value);
      }
    } else if (value instanceof String || value instanceof JsonNumber || value instanceof Boolean) {
      // The usual classes go first, since a test for an interface is slow where it fails.
      scalar(shape, value);
    } else if (value instanceof List<?> list) {
      note(shape, ValueKinds.LIST);
      list.forEach(element -> value(shape.inner(), element));
    } else if (value instanceof Map<?, ?> map) {
      note(shape, ValueKinds.MAP);
      map.values().forEach(element -> value(shape.inner(), element));
    } else {
      scalar(shape, value);
    }
  }

  private void scalar(RecordShape shape, Object value) {
    int kinds = rules.scalars().kinds(value);
    note(shape, kinds);
    if (ValueKinds.any(kinds, ValueKinds.FRACTION | ValueKinds.FLOAT | ValueKinds.BARE_EXPONENT)) {
      changed |= shape.addFractions(rules.scalars().digits(value, kinds));
    } else if (value instanceof BigDecimal decimal) {
      int digits = decimal.precision() - decimal.scale();
      changed |= digits > shape.digits || decimal.scale() > shape.scale;
      shape.digits = Math.max(shape.digits, digits);
      shape.scale = Math.max(shape.scale, decimal.scale());
    }
  }

  private static boolean isRepeated(RecordShape shape, Cell cell) {
    boolean repeated = cell.text().equals(shape.lastCell);
    shape.lastCell = cell.text();
    return repeated;
  }

  /** A cell that cannot tell how its column spells numbers or dates. */
  private static boolean isWords(Object value) {
    return value instanceof Cell cell
        && !cell.text().isEmpty()
        && (cell.text().charAt(0) > '9' || cell.text().charAt(0) == '/')
        && cell.text().charAt(0) < 127;
  }

  private void object(RecordShape shape, RecordFields fields) {
    note(shape, ValueKinds.OBJECT);
    if (ValueKinds.any(shape.kinds, ValueKinds.MAP)) {
      for (int i = 0; i < fields.size(); i++) {
        value(shape.inner(), fields.value(i));
      }
      return;
    }
    LastObject seen = lastKeys.get(shape);
    if (seen == null || !Arrays.equals(seen.keys, fields.keys())) {
      seen = new LastObject(fields.keys(), members(shape, fields.keys()));
      lastKeys.put(shape, seen);
    }
    for (int i = 0; i < fields.size(); i++) {
      value(seen.shapes[i], fields.value(i));
    }
    if (shape == root && shape.members.size() > ColumnLimit.MAX_COLUMNS) {
      throw ColumnLimit.exceeded();
    } else if (shape != root && shape.members.size() > RecordShape.MAX_NESTED_KEYS) {
      shape.becomeMap();
      lastKeys.clear();
    }
  }

  private RecordShape[] members(RecordShape shape, String[] keys) {
    SourceKey[] spellings = SourceKey.of(keys);
    RecordShape[] shapes = new RecordShape[keys.length];
    Map<String, RecordShape.Member> byName = new HashMap<>();
    for (int i = 0; i < keys.length; i++) {
      RecordShape.Member member = shape.members.get(spellings[i]);
      if (member == null) {
        member = new RecordShape.Member(origin, shape.members.size());
        shape.members.put(spellings[i], member);
        changed = true;
      }
      RecordShape.Member twin = byName.put(rules.names().identity(keys[i]), member);
      if (twin != null && !(twin.twin && member.twin)) {
        twin.twin = true;
        member.twin = true;
        changed = true;
      }
      shapes[i] = member.shape;
    }
    if (shape == root) {
      root.presence().observe(byName.keySet());
    }
    return shapes;
  }

  private void note(RecordShape shape, int kinds) {
    if (!ValueKinds.only(kinds, shape.kinds)) {
      shape.kinds |= kinds;
      changed = true;
    }
  }
}
