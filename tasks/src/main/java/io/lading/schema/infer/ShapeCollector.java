package io.lading.schema.infer;

import io.lading.format.BoxedValues;
import io.lading.format.RecordBatch;
import io.lading.format.batch.EntryColumns;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.LiteralForm;
import io.lading.format.batch.MemberColumn;
import io.lading.format.batch.ObjectColumns;
import io.lading.format.batch.ParsedLiterals;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.ColumnLimit;
import io.lading.schema.ColumnRules;
import io.lading.schema.SourceKey;
import io.lading.schema.value.ValueKinds;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Collects the {@link RecordShape} of one file's records. */
public final class ShapeCollector {
  private final ColumnRules rules;
  private final String origin;
  private final Optional<Character> delimiter;
  private final RecordShape root = new RecordShape();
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

  public void observe(RecordBatch batch) {
    column(root, batch.records());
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

  private void column(RecordShape shape, ValueColumn values) {
    if ((values.tagSet() & ~ValueTag.NESTED) != 0
        && !(hasText(shape) && values.tagSet() == 1 << ValueTag.STRING)) {
      scalars(shape, values);
    }
    if (values.has(ValueTag.LIST)) {
      note(shape, ValueKinds.LIST);
      entries(shape, values.lists());
    }
    if (values.has(ValueTag.MAP)) {
      note(shape, ValueKinds.MAP);
      entries(shape, values.maps());
    }
    if (values.has(ValueTag.OBJECT)) {
      note(shape, ValueKinds.OBJECT);
      objects(shape, values);
    }
  }

  private void entries(RecordShape shape, EntryColumns entries) {
    if (entries.count() > 0) {
      column(shape.inner(), entries.values());
    }
  }

  /** Looks at one value of each form, and at words until one of them is text. */
  private void scalars(RecordShape shape, ValueColumn values) {
    ParsedLiterals literals = rules.scalars().literals(values);
    byte[] forms = literals.forms();
    for (int sample = 0; sample < literals.sampleCount(); sample++) {
      int index = literals.sample(sample);
      if (!hasText(shape) || forms[index] != LiteralForm.WORDS) {
        scalar(shape, BoxedValues.at(values, index));
      }
      if ((literals.formSet() & 1 << LiteralForm.WORDS) != 0) {
        int next =
            sample + 1 < literals.sampleCount() ? literals.sample(sample + 1) : values.size();
        wordsBetween(shape, values, forms, index, next);
      }
    }
  }

  private void wordsBetween(RecordShape shape, ValueColumn values, byte[] forms, int from, int to) {
    int last = from;
    for (int index = from + 1; index < to && !hasText(shape); index++) {
      if (forms[index] == LiteralForm.WORDS && !values.same(index, last)) {
        scalar(shape, BoxedValues.at(values, index));
        last = index;
      }
    }
  }

  private static boolean hasText(RecordShape shape) {
    return ValueKinds.any(shape.kinds, ValueKinds.TEXT);
  }

  private void scalar(RecordShape shape, Object value) {
    if (hasText(shape) && value instanceof String) {
      return;
    }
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

  private void objects(RecordShape shape, ValueColumn values) {
    if (!ValueKinds.any(shape.kinds, ValueKinds.MAP)) {
      List<MemberColumn> members = values.objects().members();
      int keys = shape.members.size();
      for (MemberColumn member : members) {
        keys += shape.members.containsKey(SourceKey.of(member)) ? 0 : 1;
      }
      if (shape == root && keys > ColumnLimit.MAX_COLUMNS) {
        throw ColumnLimit.exceeded();
      } else if (shape == root || keys <= RecordShape.MAX_NESTED_KEYS) {
        members(shape, values.objects(), members);
        return;
      }
      shape.becomeMap();
      changed = true;
    }
    entries(shape, values.withObjectsAsMaps().maps());
  }

  private void members(RecordShape shape, ObjectColumns objects, List<MemberColumn> columns) {
    Set<String> identities = new HashSet<>();
    Set<String> everywhere = new HashSet<>();
    for (MemberColumn column : columns) {
      column(member(shape, column).shape, column.values());
      String identity = rules.names().identity(column.key());
      identities.add(identity);
      if (shape == root && objects.isInEveryObject(column)) {
        everywhere.add(identity);
      }
    }
    if (identities.size() < columns.size()) {
      objects.keyLists().forEach(keys -> spellingsOfOneName(shape, keys));
    } else if (shape == root) {
      root.presence().observe(everywhere);
    }
  }

  private RecordShape.Member member(RecordShape shape, MemberColumn column) {
    SourceKey key = SourceKey.of(column);
    RecordShape.Member member = shape.members.get(key);
    if (member == null) {
      member = new RecordShape.Member(origin, shape.members.size());
      shape.members.put(key, member);
      changed = true;
    }
    return member;
  }

  /** Keys that mean one name are twins if they meet in an object, and otherwise one column. */
  private void spellingsOfOneName(RecordShape shape, KeyList keys) {
    Map<String, RecordShape.Member> byName = new HashMap<>();
    for (int i = 0; i < keys.size(); i++) {
      RecordShape.Member member = member(shape, keys.member(i));
      RecordShape.Member twin = byName.put(rules.names().identity(keys.member(i).key()), member);
      if (twin != null && !(twin.twin && member.twin)) {
        twin.twin = true;
        member.twin = true;
        changed = true;
      }
    }
    if (shape == root) {
      root.presence().observe(byName.keySet());
    }
  }

  private void note(RecordShape shape, int kinds) {
    if (!ValueKinds.only(kinds, shape.kinds)) {
      shape.kinds |= kinds;
      changed = true;
    }
  }
}
