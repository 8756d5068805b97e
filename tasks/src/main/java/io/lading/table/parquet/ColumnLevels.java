package io.lading.table.parquet;

import io.lading.ArraySpan;
import io.lading.schema.column.TypedColumn;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Parquet's repetition and definition levels on the way from some rows down to one field. There is
 * an entry for each value, null or empty list that a leaf below will write.
 *
 * <p>An entry's slot is the owner or the index of its value. For an entry with no value, it is the
 * complement of the definition level, and thus negative. Most columns need no array for this: their
 * slots count up from 0, or are all the same null.
 */
final class ColumnLevels {
  private static final int COUNTS_UP = 0;

  private final int count;
  private final int @Nullable [] slots;

  /** Without an array, the slot of every entry or {@link #COUNTS_UP}. */
  private final int commonSlot;

  /** Null if every entry starts a row. */
  private final char @Nullable [] repetitions;

  /** The levels of an entry that has a value. */
  private final int definition;

  private final int repetition;

  private ColumnLevels(
      int count,
      int @Nullable [] slots,
      int commonSlot,
      char @Nullable [] repetitions,
      int definition,
      int repetition) {
    this.count = count;
    this.slots = slots;
    this.commonSlot = commonSlot;
    this.repetitions = repetitions;
    this.definition = definition;
    this.repetition = repetition;
  }

  static ColumnLevels ofFirstRows(int count) {
    return new ColumnLevels(count, null, COUNTS_UP, null, 0, 0);
  }

  /** The rows must ascend. */
  static ColumnLevels ofRows(int[] rows) {
    return new ColumnLevels(rows.length, rows, COUNTS_UP, null, 0, 0);
  }

  int count() {
    return count;
  }

  private int slot(int entry) {
    return slots != null ? slots[entry] : commonSlot == COUNTS_UP ? entry : commonSlot;
  }

  private boolean countsUp() {
    return slots == null && commonSlot == COUNTS_UP;
  }

  private boolean isAllNull() {
    return slots == null && commonSlot != COUNTS_UP;
  }

  /** Goes from owners to the indexes of their values in a field's column. */
  ColumnLevels toValuesOf(TypedColumn column, boolean optional) {
    int deeper = optional ? definition + 1 : definition;
    if (isAllNull() || (countsUp() && column.indexOf(count - 1) == count - 1)) {
      return new ColumnLevels(count, null, commonSlot, repetitions, deeper, repetition);
    } else if (countsUp() && column.size() == 0 && optional) {
      return new ColumnLevels(count, null, ~definition, repetitions, deeper, repetition);
    }
    int[] indexes = slots == null && optional ? scatter(column) : lookUp(column, optional);
    return new ColumnLevels(count, indexes, COUNTS_UP, repetitions, deeper, repetition);
  }

  private int[] scatter(TypedColumn column) {
    int[] indexes = new int[count];
    Arrays.fill(indexes, ~definition);
    int[] owners = column.owners();
    for (int i = 0; i < column.size() && owners[i] < count; i++) {
      indexes[owners[i]] = i;
    }
    return indexes;
  }

  private int[] lookUp(TypedColumn column, boolean optional) {
    int[] indexes = new int[count];
    int[] owners = column.owners();
    int size = column.size();
    int next = 0;
    for (int entry = 0; entry < count; entry++) {
      int owner = slot(entry);
      if (next < size && owners[next] < owner) {
        int found = column.indexOf(owner);
        next = found < 0 ? ~found : found;
      }
      if (owner < 0) {
        indexes[entry] = owner;
      } else if (next < size && owners[next] == owner) {
        indexes[entry] = next++;
      } else if (optional) {
        indexes[entry] = ~definition;
      } else {
        throw new IllegalArgumentException("Cannot write a null to a required field");
      }
    }
    return indexes;
  }

  /** Goes from the indexes of structs to the owners of their fields. */
  ColumnLevels toFieldsOf(TypedColumn structs) {
    long[] words = structs.words();
    int size = structs.size();
    if (size == 0 || words[size - 1] == size - 1) {
      return this;
    }
    int[] owners = new int[count];
    for (int entry = 0; entry < count; entry++) {
      int index = slot(entry);
      owners[entry] = index < 0 ? index : (int) words[index];
    }
    return new ColumnLevels(count, owners, COUNTS_UP, repetitions, definition, repetition);
  }

  /** Goes from the indexes of lists or maps to the owners of their entries. */
  ColumnLevels toEntriesOf(TypedColumn containers) {
    if (isAllNull()) {
      return new ColumnLevels(count, null, commonSlot, repetitions, definition + 1, repetition + 1);
    }
    long[] words = containers.words();
    int total = 0;
    for (int entry = 0; entry < count; entry++) {
      int index = slot(entry);
      total += index < 0 ? 1 : Math.max(1, ArraySpan.length(words[index]));
    }
    int[] owners = new int[total];
    char[] levels = new char[total];
    Arrays.fill(levels, (char) (repetition + 1));
    boolean countUp = true;
    int at = 0;
    for (int entry = 0; entry < count; entry++) {
      int index = slot(entry);
      long span = index < 0 ? 0 : words[index];
      levels[at] = repetitions == null ? 0 : repetitions[entry];
      countUp &= ArraySpan.length(span) > 0 && ArraySpan.start(span) == at;
      if (ArraySpan.length(span) == 0) {
        owners[at++] = index < 0 ? index : ~definition;
      }
      for (int owner = ArraySpan.start(span); owner < ArraySpan.end(span); owner++) {
        owners[at++] = owner;
      }
    }
    return new ColumnLevels(
        total, countUp ? null : owners, COUNTS_UP, levels, definition + 1, repetition + 1);
  }

  void writeRepetitions(RunLengthEncoder encoder) {
    if (repetitions == null) {
      encoder.addRun(0, count);
    } else {
      System.arraycopy(repetitions, 0, encoder.reserve(count), encoder.size(), count);
      encoder.take(count);
    }
  }

  /** Returns how many entries have a value. */
  int writeDefinitions(RunLengthEncoder encoder) {
    int[] all = slots;
    if (all == null) {
      encoder.addRun(countsUp() ? definition : ~commonSlot, count);
      return countsUp() ? count : 0;
    }
    char[] levels = encoder.reserve(count);
    int at = encoder.size();
    int nulls = 0;
    for (int entry = 0; entry < count; entry++) {
      // Without a branch, because nulls come in no pattern.
      int isNull = all[entry] >> 31;
      levels[at + entry] = (char) ((~all[entry] & isNull) | (definition & ~isNull));
      nulls -= isNull;
    }
    encoder.take(count);
    return count - nulls;
  }

  /** An array that starts with the words of the entries that have a value, which are so many. */
  long[] words(TypedColumn column, int values) {
    int[] all = slots;
    if (all == null || values == column.size()) {
      return column.words();
    }
    long[] words = new long[values];
    int at = 0;
    for (int entry = 0; entry < count; entry++) {
      if (all[entry] >= 0) {
        words[at++] = column.words()[all[entry]];
      }
    }
    return words;
  }
}
