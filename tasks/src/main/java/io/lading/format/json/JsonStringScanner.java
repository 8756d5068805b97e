package io.lading.format.json;

import static io.lading.EightBytes.HIGH_BITS;
import static io.lading.EightBytes.ONES;
import static io.lading.format.json.JsonScanner.FAILED;

import io.lading.EightBytes;

/** Finds the ends of JSON strings eight bytes at a time, and replaces their escapes in place. */
final class JsonStringScanner {
  private static final String ESCAPE_LETTERS = "\"\\/bfnrt";
  private static final String ESCAPE_VALUES = "\"\\/\b\f\n\r\t";
  private static final int REPLACEMENT = 0xFFFD;

  private final byte[] text;
  private int end;
  private boolean hasReplaced;

  /**
   * @param text ends in zeros
   */
  JsonStringScanner(byte[] text) {
    this.text = text;
  }

  /** The index after the last string's closing quote, or where it failed. */
  int end() {
    return end;
  }

  boolean hasReplaced() {
    return hasReplaced;
  }

  /**
   * Reads the string whose opening quote is just before the index.
   *
   * @return the length of its value, which then starts at that index, or {@code FAILED}
   */
  int scan(int from) {
    int at = nextSpecial(from);
    end = at + 1;
    return text[at] == '"' ? at - from : unescape(from, at, true);
  }

  /** The same for a key. Half of a surrogate pair makes a key invalid. */
  int scanKey(int from) {
    int at = nextSpecial(from);
    end = at + 1;
    return text[at] == '"' ? at - from : unescape(from, at, false);
  }

  /** The next quote, backslash or control character. */
  private int nextSpecial(int from) {
    for (int at = from; ; at += Long.BYTES) {
      long word = EightBytes.get(text, at);
      // A subtraction may also mark bytes after a match, but never one before it.
      long marks =
          (((word ^ ('"' * ONES)) - ONES) | ((word ^ ('\\' * ONES)) - ONES) | (word - ' ' * ONES))
              & ~word
              & HIGH_BITS;
      if (marks != 0) {
        return at + EightBytes.first(marks);
      }
    }
  }

  private int unescape(int from, int firstSpecial, boolean replacesHalfPairs) {
    int written = firstSpecial;
    end = firstSpecial;
    while (text[end] == '\\') {
      int character = escaped();
      if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
        // Parquet's readers would not take it for text.
        character = replacesHalfPairs ? REPLACEMENT : FAILED;
        hasReplaced |= replacesHalfPairs;
      }
      if (character == FAILED) {
        return FAILED;
      }
      written = encode(character, written);
      int special = nextSpecial(end);
      System.arraycopy(text, end, text, written, special - end);
      written += special - end;
      end = special;
    }
    return text[end++] == '"' ? written - from : FAILED;
  }

  /** Reads the escape at {@link #end}, or a pair of them. */
  private int escaped() {
    int letter = ESCAPE_LETTERS.indexOf(text[end + 1]);
    if (letter >= 0) {
      end += 2;
      return ESCAPE_VALUES.charAt(letter);
    }
    int first = codeUnit(end);
    if (first == FAILED) {
      return FAILED;
    }
    end += 6;
    int second = Character.isHighSurrogate((char) first) ? codeUnit(end) : FAILED;
    if (second == FAILED || !Character.isLowSurrogate((char) second)) {
      return first;
    }
    end += 6;
    return Character.toCodePoint((char) first, (char) second);
  }

  private int codeUnit(int at) {
    int unit = text[at] == '\\' && text[at + 1] == 'u' ? 0 : FAILED;
    for (int i = 2; i < 6 && unit != FAILED; i++) {
      int digit = text[at + i] < 0 ? -1 : Character.digit(text[at + i], 16);
      unit = digit < 0 ? FAILED : unit << 4 | digit;
    }
    return unit;
  }

  /** Writes a character as UTF-8, which is never longer than its escape. */
  private int encode(int character, int at) {
    int following = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    int lead = following == 0 ? 0 : 0xFF80 >> following;
    text[at] = (byte) (lead | (character >> (6 * following)));
    for (int i = 1; i <= following; i++) {
      text[at + i] = (byte) (0x80 | ((character >> (6 * (following - i))) & 0x3F));
    }
    return at + following + 1;
  }
}
