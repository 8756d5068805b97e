package io.lading.format.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.ByteBuilder;
import io.lading.EightBytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One key of the objects in a {@link ValueColumn}, and its values. */
public final class MemberColumn {
  private final String key;
  private final int repeat;
  private ValueColumn values;

  /** The key in UTF-8, a closing quote, and padding. */
  private final byte[] spelling;

  private final int length;
  private final boolean isPredictable;
  private List<MemberColumn> repeats = List.of();
  private int repeatsUsed;
  private long keySpan = -1;

  final int hash;

  /** The member that came after it in the last object that had it. */
  @Nullable MemberColumn follower;

  /** The last object that had it, by a count that {@link ObjectColumns} keeps. */
  int lastObject;

  /** In how many {@link KeyList}s it is. */
  int keyLists;

  MemberColumn(byte[] text, int from, int length, int hash, int repeat, ValueColumn values) {
    this.key = new String(text, from, length, UTF_8);
    this.repeat = repeat;
    this.values = values;
    this.length = length;
    this.hash = hash;
    this.spelling = new byte[length + 1 + Long.BYTES];
    System.arraycopy(text, from, spelling, 0, length);
    spelling[length] = '"';
    boolean needsEscape = false;
    for (int i = 0; i < length; i++) {
      needsEscape |= spelling[i] == '"' || spelling[i] == '\\' || (spelling[i] & 0xFF) < ' ';
    }
    this.isPredictable = repeat == 0 && !needsEscape;
  }

  public String key() {
    return key;
  }

  /** How many times the very same key came before it in its object. */
  public int repeat() {
    return repeat;
  }

  public ValueColumn values() {
    return values;
  }

  /** Gives it an empty column in place of its values, which are returned. */
  public ValueColumn takeValues() {
    ValueColumn taken = values;
    values = taken.sibling();
    return taken;
  }

  /** The key's length in bytes. */
  public int keyLength() {
    return length;
  }

  /** Whether the text has the key and a closing quote from that index on, before its end. */
  boolean isQuotedAt(byte[] text, int at, int end) {
    return isPredictable
        && at + length < end
        && EightBytes.equal(text, at, spelling, 0, length + 1);
  }

  boolean hasKey(byte[] text, int from, int otherLength) {
    return length == otherLength && EightBytes.equal(text, from, spelling, 0, length);
  }

  /** Notes that an object has the key for the first time. */
  void startRepeats() {
    repeatsUsed = 0;
  }

  /** The column for the key's next repeat in the open object. */
  MemberColumn nextRepeat(ObjectColumns objects) {
    if (repeatsUsed == repeats.size()) {
      repeats = repeats.isEmpty() ? new ArrayList<>() : repeats;
      repeats.add(objects.newMember(spelling, 0, length, hash + repeatsUsed + 1, repeatsUsed + 1));
    }
    return repeats.get(repeatsUsed++);
  }

  /** Where the key is in the batch's text, to which it is added on first use. */
  long keySpan(ByteBuilder text) {
    if (keySpan < 0) {
      keySpan = text.add(spelling, 0, length);
    }
    return keySpan;
  }

  static byte[] padded(byte[] utf8) {
    return Arrays.copyOf(utf8, utf8.length + Long.BYTES);
  }
}
