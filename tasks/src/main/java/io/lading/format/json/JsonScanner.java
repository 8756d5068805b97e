package io.lading.format.json;

import static io.lading.format.batch.AsciiDigits.isDigit;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lading.ArraySpan;
import io.lading.ByteBuilder;
import io.lading.EightBytes;
import io.lading.format.ReadLimits;
import io.lading.format.RecordBatch;
import io.lading.format.batch.EntryColumns;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.MemberColumn;
import io.lading.format.batch.ObjectColumns;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Parses JSON objects from valid UTF-8 into columns. Text stays where it is, and escapes are
 * replaced in place. It only tells whether a record is valid: {@link JsonReader} finds out why not.
 *
 * <p>The text ends in zeros, which are valid nowhere in JSON, so no loop has to look for the end.
 * Each method takes an index and returns the index after what it read, or {@link #FAILED}.
 */
final class JsonScanner {
  static final int FAILED = -1;

  /** A failure this close to the end may be a word or an escape that the end has cut. */
  private static final int LONGEST_WORD = 12;

  private static final long TRUE = 0x65757274L;
  private static final long NULL = 0x6C6C756EL;
  private static final long FALSE = 0x65736C6166L;
  private static final int DIGITS_IN_A_LONG = 19;

  /** Python's json module writes the first three unasked. */
  private static final List<Map.Entry<String, Double>> NOT_FINITE =
      List.of(
          Map.entry("NaN", Double.NaN),
          Map.entry("Infinity", Double.POSITIVE_INFINITY),
          Map.entry("-Infinity", Double.NEGATIVE_INFINITY),
          Map.entry("+Infinity", Double.POSITIVE_INFINITY),
          Map.entry("+INF", Double.POSITIVE_INFINITY),
          Map.entry("-INF", Double.NEGATIVE_INFINITY));

  private final byte[] text;
  private final int end;
  private final int maxValues;
  private final JsonStringScanner strings;
  private int position;
  private int lineBreaks;
  private int valuesLeft;
  private @Nullable KeyList lastKeys;

  JsonScanner(ByteBuilder text, int from, int maxValues) {
    this.text = text.array();
    this.end = text.size();
    this.position = from;
    this.maxValues = maxValues;
    this.strings = new JsonStringScanner(this.text);
  }

  /** After a failure, where it failed. */
  int position() {
    return position;
  }

  int lineBreaks() {
    return lineBreaks;
  }

  boolean isNearEnd() {
    return position + LONGEST_WORD >= end;
  }

  /** Whether a string so far had half of a surrogate pair. */
  boolean hasReplaced() {
    return strings.hasReplaced();
  }

  /** Skips white space, and says whether the character is next. */
  boolean isAt(char wanted) {
    position = skipSpace(position);
    return text[position] == wanted;
  }

  /** Skips text that is known to be valid, but counts its lines. */
  void skipTo(int index) {
    int target = Math.min(index, end);
    while (position < target) {
      position = Math.max(position + 1, skipSpace(position));
    }
  }

  /** Skips white space and then the character, if that is next. */
  boolean skip(char wanted) {
    boolean found = isAt(wanted);
    position += found ? 1 : 0;
    return found;
  }

  /** Adds the object that is next to the batch. If it fails, the batch is as it was. */
  boolean record(RecordBatch batch, long line) {
    ValueColumn records = batch.records();
    records.storage().reached(position, end);
    valuesLeft = maxValues;
    int after = members(records, position + 1, 1);
    KeyList keys = lastKeys;
    if (after == FAILED || keys == null) {
      records.truncate(records.size());
      return false;
    }
    batch.endRecord(keys, line);
    position = after;
    return true;
  }

  private int members(ValueColumn column, int from, int depth) {
    ObjectColumns objects = column.objects();
    int object = column.size();
    objects.open();
    int at = skipSpace(from);
    boolean more = text[at] != '}';
    while (more) {
      if (text[at] != '"') {
        return fail(at);
      }
      MemberColumn member = objects.nextIfExpected(text, at + 1, end);
      if (member != null) {
        at += member.keyLength() + 2;
      } else {
        member = unexpectedKey(objects, at + 1);
        if (member == null) {
          return FAILED;
        }
        at = strings.end();
      }
      at = skipSpace(at);
      at = text[at] == ':' ? value(member.values(), object, skipSpace(at + 1), depth) : fail(at);
      if (at == FAILED) {
        return FAILED;
      }
      at = skipSpace(at);
      more = text[at] == ',';
      at = more ? skipSpace(at + 1) : at;
    }
    if (text[at] != '}') {
      return fail(at);
    }
    lastKeys = objects.close();
    return at + 1;
  }

  private @Nullable MemberColumn unexpectedKey(ObjectColumns objects, int from) {
    int length = strings.scanKey(from);
    if (length == FAILED || length > JsonReaderFactory.MAX_KEY) {
      fail(length == FAILED ? strings.end() : from);
      return null;
    }
    return objects.next(text, from, length);
  }

  private int value(ValueColumn column, int owner, int at, int depth) {
    byte first = text[at];
    if (--valuesLeft < 0) {
      return fail(at);
    } else if (first == '"') {
      int length = strings.scan(at + 1);
      if (length == FAILED) {
        return fail(strings.end());
      }
      column.add(owner, ValueTag.STRING, ArraySpan.of(at + 1, length));
      return strings.end();
    } else if (isDigit(first) || (first == '-' && isDigit(text[at + 1]))) {
      return number(column, owner, at);
    } else if (first != '{' && first != '[') {
      return word(column, owner, at);
    } else if (depth >= ReadLimits.NESTING) {
      return fail(at);
    }
    return first == '{' ? object(column, owner, at, depth) : list(column, owner, at, depth);
  }

  private int object(ValueColumn column, int owner, int at, int depth) {
    int after = members(column, at + 1, depth + 1);
    KeyList keys = lastKeys;
    if (after != FAILED && keys != null) {
      column.add(owner, ValueTag.OBJECT, keys.word());
    }
    return after;
  }

  private int list(ValueColumn column, int owner, int from, int depth) {
    EntryColumns entries = column.lists();
    int first = entries.count();
    int at = skipSpace(from + 1);
    boolean more = text[at] != ']';
    while (more) {
      at = value(entries.values(), entries.add(), at, depth + 1);
      if (at == FAILED) {
        return FAILED;
      }
      at = skipSpace(at);
      more = text[at] == ',';
      at = more ? skipSpace(at + 1) : at;
    }
    if (text[at] != ']') {
      return fail(at);
    }
    column.add(owner, ValueTag.LIST, ArraySpan.of(first, entries.count() - first));
    return at + 1;
  }

  private int number(ValueColumn column, int owner, int from) {
    int start = text[from] == '-' ? from + 1 : from;
    int at = start;
    long digits = 0;
    for (byte b = text[at]; isDigit(b); b = text[++at]) {
      digits = digits * 10 + (b - '0');
    }
    if (text[start] == '0' && at > start + 1) {
      return fail(start);
    }
    // Nineteen digits that are too many for a long come out below zero.
    boolean fits = digits >= 0 || (digits == Long.MIN_VALUE && start > from);
    if (text[at] == '.' || (text[at] | ' ') == 'e' || at - start > DIGITS_IN_A_LONG || !fits) {
      return otherNumber(column, owner, from, at);
    }
    column.add(owner, ValueTag.LONG, start > from ? -digits : digits);
    return at;
  }

  private int otherNumber(ValueColumn column, int owner, int from, int afterWhole) {
    int at = text[afterWhole] == '.' ? digits(afterWhole + 1) : afterWhole;
    if (at != FAILED && (text[at] | ' ') == 'e') {
      at = digits(text[at + 1] == '+' || text[at + 1] == '-' ? at + 2 : at + 1);
    }
    if (at - from > JsonReaderFactory.MAX_DIGITS) {
      return fail(from);
    } else if (at != FAILED) {
      column.add(owner, ValueTag.JSON_NUMBER, ArraySpan.of(from, at - from));
    }
    return at;
  }

  private int digits(int from) {
    int at = from;
    while (isDigit(text[at])) {
      at++;
    }
    return at == from ? fail(at) : at;
  }

  private int word(ValueColumn column, int owner, int at) {
    long word = EightBytes.get(text, at);
    if ((int) word == NULL) {
      return at + 4;
    }
    boolean isTrue = (int) word == TRUE;
    if (!isTrue && (word & EightBytes.mask(5)) != FALSE) {
      return notFinite(column, owner, at);
    }
    column.add(owner, ValueTag.BOOLEAN, isTrue ? 1 : 0);
    return at + (isTrue ? 4 : 5);
  }

  private int notFinite(ValueColumn column, int owner, int at) {
    for (Map.Entry<String, Double> known : NOT_FINITE) {
      int length = known.getKey().length();
      if (new String(text, at, length, US_ASCII).equals(known.getKey())) {
        column.add(owner, ValueTag.DOUBLE, Double.doubleToLongBits(known.getValue()));
        return at + length;
      }
    }
    return fail(at);
  }

  private int skipSpace(int at) {
    return text[at] > ' ' ? at : skipSomeSpace(at);
  }

  private int skipSomeSpace(int from) {
    for (int at = from; ; at++) {
      byte b = text[at];
      if (b == '\n' || (b == '\r' && text[at + 1] != '\n')) {
        lineBreaks++;
      } else if (b != ' ' && b != '\t' && b != '\r') {
        return at;
      }
    }
  }

  private int fail(int at) {
    position = at;
    return FAILED;
  }
}
