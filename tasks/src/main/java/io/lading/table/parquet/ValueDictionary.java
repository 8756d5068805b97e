package io.lading.table.parquet;

import io.lading.ArraySpan;
import io.lading.ByteBuilder;
import io.lading.EightBytes;
import java.util.Arrays;

/** The different values of one column chunk, numbered in the order in which they appeared. */
final class ValueDictionary {
  /** An id and one more must fit in a char. */
  private static final int MOST_ENTRIES = Character.MAX_VALUE;

  private static final int FULL = -1;

  private final boolean holdsSpans;
  private final int bytesPerEntry;
  private final int mostBytes;
  private final ByteBuilder text = new ByteBuilder();
  private long[] entries = new long[4];
  private int size;

  /** An open hash table of ids plus one, at most a quarter full. */
  private char[] table = new char[16];

  /**
   * @param bytesPerEntry what an entry takes in a page, apart from any text
   */
  ValueDictionary(boolean holdsSpans, int bytesPerEntry, int mostBytes) {
    this.holdsSpans = holdsSpans;
    this.bytesPerEntry = bytesPerEntry;
    this.mostBytes = mostBytes;
  }

  int size() {
    return size;
  }

  /** The word of each entry, whose span is in {@link #text}. */
  long[] entries() {
    return entries;
  }

  byte[] text() {
    return text.array();
  }

  /** The size of its page. */
  long encodedSize() {
    return text.size() + (long) bytesPerEntry * size;
  }

  long memory() {
    return text.array().length
        + (long) Long.BYTES * entries.length
        + (long) Character.BYTES * table.length;
  }

  /** Adds the ids of the words. If the dictionary fills up, it adds none and returns false. */
  boolean encode(long[] words, int count, byte[] source, RunLengthEncoder ids) {
    int id = holdsSpans ? idOfText(source, words[0]) : idOfNumber(words[0]);
    int run = 1;
    while (run < count && words[run] == words[0]) {
      run++;
    }
    if (id != FULL && run == count) {
      ids.addRun(id, count);
      return true;
    }
    char[] out = ids.reserve(count);
    boolean fits =
        holdsSpans
            ? encodeTexts(words, count, source, out, ids.size())
            : encodeNumbers(words, count, out, ids.size());
    ids.take(fits ? count : 0);
    return fits;
  }

  private boolean encodeNumbers(long[] words, int count, char[] out, int from) {
    for (int i = 0; i < count; i++) {
      int id = idOfNumber(words[i]);
      if (id == FULL) {
        return false;
      }
      out[from + i] = (char) id;
    }
    return true;
  }

  private boolean encodeTexts(long[] spans, int count, byte[] source, char[] out, int from) {
    int id = FULL;
    boolean repeats = false;
    for (int i = 0; i < count; i++) {
      // In a run of one value, a comparison is cheaper than a look-up.
      if (!repeats || !hasText(id, source, spans[i])) {
        int last = id;
        id = idOfText(source, spans[i]);
        repeats = id == last;
        if (id == FULL) {
          return false;
        }
      }
      out[from + i] = (char) id;
    }
    return true;
  }

  private int idOfNumber(long word) {
    int mask = table.length - 1;
    for (int slot = EightBytes.hash(word) & mask; ; slot = (slot + 1) & mask) {
      int id = table[slot] - 1;
      if (id < 0) {
        return hasRoom(0) ? add(slot, word) : FULL;
      } else if (entries[id] == word) {
        return id;
      }
    }
  }

  private int idOfText(byte[] source, long span) {
    int mask = table.length - 1;
    int start = ArraySpan.start(span);
    int length = ArraySpan.length(span);
    for (int slot = EightBytes.hash(source, start, length) & mask; ; slot = (slot + 1) & mask) {
      int id = table[slot] - 1;
      if (id < 0) {
        return hasRoom(length) ? add(slot, text.add(source, start, length)) : FULL;
      } else if (hasText(id, source, span)) {
        return id;
      }
    }
  }

  private boolean hasText(int id, byte[] source, long span) {
    long entry = entries[id];
    return ArraySpan.length(entry) == ArraySpan.length(span)
        && EightBytes.equal(
            text.array(),
            ArraySpan.start(entry),
            source,
            ArraySpan.start(span),
            ArraySpan.length(span));
  }

  private boolean hasRoom(int length) {
    return size < MOST_ENTRIES && encodedSize() + bytesPerEntry + length <= mostBytes;
  }

  private int add(int slot, long word) {
    if (size == entries.length) {
      entries = Arrays.copyOf(entries, 2 * size);
    }
    entries[size++] = word;
    table[slot] = (char) size;
    if (4 * size > table.length) {
      growTable();
    }
    return size - 1;
  }

  private void growTable() {
    table = new char[2 * table.length];
    int mask = table.length - 1;
    for (int id = 0; id < size; id++) {
      long word = entries[id];
      int hash =
          holdsSpans
              ? EightBytes.hash(text.array(), ArraySpan.start(word), ArraySpan.length(word))
              : EightBytes.hash(word);
      int slot = hash & mask;
      while (table[slot] != 0) {
        slot = (slot + 1) & mask;
      }
      table[slot] = (char) (id + 1);
    }
  }

  /** The words of a page's ids, in their order. */
  long[] decode(RunLengthEncoder ids) {
    long[] words = new long[ids.size()];
    for (int i = 0; i < words.length; i++) {
      words[i] = entries[ids.get(i)];
    }
    return words;
  }

  /** The words of a page's ids, each once. */
  long[] distinct(RunLengthEncoder ids) {
    boolean[] used = ids.used(size);
    long[] words = new long[Math.min(size, ids.size())];
    int count = 0;
    for (int id = 0; id < size; id++) {
      if (used[id]) {
        words[count++] = entries[id];
      }
    }
    return Arrays.copyOf(words, count);
  }
}
