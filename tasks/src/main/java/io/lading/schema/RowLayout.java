package io.lading.schema;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** The columns that rows are written with, and the column that each key goes to. Immutable. */
public final class RowLayout {
  /** The id that stands for the row itself, as the struct of the top-level columns. */
  public static final int ROOT = -1;

  /** A key within one struct. */
  public record Slot(int structId, SourceKey spelling) {
    // Written out for speed, as in SourceKey.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Slot that
          && structId == that.structId
          && spelling.equals(that.spelling);
    }

    @Override
    public int hashCode() {
      return 31 * structId + spelling.hashCode();
    }
  }

  private final TableColumns columns;
  private final Map<Integer, ColumnNote> notes;
  private final Map<Slot, Integer> slots;
  private final Set<Integer> declared;
  private final Set<Integer> alwaysNull;
  private final Map<Integer, String> origins;
  private final Map<String, String> missing;

  public RowLayout(
      TableColumns columns,
      Map<Integer, ColumnNote> notes,
      Map<Slot, Integer> slots,
      Set<Integer> declared,
      Set<Integer> alwaysNull,
      Map<Integer, String> origins,
      Map<String, String> missing) {
    this.missing = Map.copyOf(missing);
    this.columns = columns;
    this.notes = notes;
    this.slots = slots;
    this.declared = declared;
    this.alwaysNull = alwaysNull;
    this.origins = origins;
  }

  public TableColumns columns() {
    return columns;
  }

  public Schema schema() {
    return columns.schema();
  }

  /** The top-level columns that have no type yet, and no value in the files that wait. */
  public List<String> emptyColumns() {
    return schema().columns().stream()
        .filter(column -> alwaysNull.contains(column.fieldId()))
        .map(NestedField::name)
        .toList();
  }

  /** Null for a key that is not let in as a column. */
  public @Nullable Integer fieldId(int structId, SourceKey spelling) {
    return slots.get(new Slot(structId, spelling));
  }

  public ColumnNote note(int fieldId) {
    return notes.getOrDefault(fieldId, ColumnNote.NONE);
  }

  public boolean isDeclared(int fieldId) {
    return declared.contains(fieldId);
  }

  /** The first file, by path, that has the column. */
  public Optional<String> origin(int fieldId) {
    return Optional.ofNullable(origins.get(fieldId));
  }

  /** The first file, by path, that lacks the top-level column although earlier records had it. */
  public Optional<String> missingFrom(String column) {
    return Optional.ofNullable(missing.get(column));
  }

  /** Whether data files written with the earlier layout read exactly as this one's would. */
  public boolean keeps(RowLayout earlier) {
    if (earlier == this) {
      return true;
    }
    for (Map.Entry<Slot, Integer> slot : earlier.slots.entrySet()) {
      Integer now = slots.get(slot.getKey());
      if (now != null
          && !now.equals(slot.getValue())
          && !earlier.alwaysNull.contains(slot.getValue())) {
        return false;
      }
    }
    return columns.partitions().equals(earlier.columns.partitions())
        && keeps(earlier, earlier.schema().asStruct(), schema().asStruct());
  }

  private boolean keeps(RowLayout earlier, Type.NestedType before, Type.NestedType after) {
    boolean anyKept = false;
    for (NestedField old : before.fields()) {
      NestedField now = after.field(old.fieldId());
      anyKept |= now != null;
      if (!earlier.alwaysNull.contains(old.fieldId())
          && (now == null || !keeps(earlier, old, now))) {
        return false;
      }
      // The same id under another name may be a column that somebody else added meanwhile.
      if (now != null && !now.name().equals(old.name())) {
        return false;
      }
    }
    return anyKept
        && after.fields().stream()
            .noneMatch(now -> now.isRequired() && before.field(now.fieldId()) == null);
  }

  private boolean keeps(RowLayout earlier, NestedField old, NestedField now) {
    if ((now.isRequired() && old.isOptional())
        || earlier.note(old.fieldId()).untyped() != note(now.fieldId()).untyped()) {
      return false;
    }
    if (old.type().isPrimitiveType()) {
      return old.type().equals(now.type());
    }
    return old.type().typeId() == now.type().typeId()
        && keeps(earlier, old.type().asNestedType(), now.type().asNestedType());
  }
}
