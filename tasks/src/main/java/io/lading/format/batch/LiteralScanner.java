package io.lading.format.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.ArraySpan;
import io.lading.EightBytes;
import io.lading.spec.format.ValueOptions;
import java.util.Arrays;

/**
 * Finds the {@link LiteralForm} of each value in a column, and parses the plain numbers and times
 * where they lie in the text. Thread-safe.
 */
public final class LiteralScanner {
  private static final int MOST_RECENT = 512;
  private static final long LOWER_CASE = ' ' * EightBytes.ONES;
  private static final long TRUE = 0x65757274L;
  private static final long FALSE = 0x65736C6166L;

  private final ValueOptions options;
  private final byte[][] nullValues;

  /** A pattern of the spec's may take any text for a date, and only the schema rules apply it. */
  private final boolean hasTimePatterns;

  public LiteralScanner(ValueOptions options) {
    this.options = options;
    this.nullValues =
        options.nullValues().stream().map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new);
    this.hasTimePatterns =
        options.dateFormat().isPresent() || options.timestampFormat().isPresent();
  }

  boolean readsLike(LiteralScanner other) {
    return other == this || options.equals(other.options);
  }

  ParsedLiterals scan(ValueColumn column) {
    return new ColumnScan(column).run();
  }

  private final class ColumnScan {
    private final ValueColumn column;
    private final byte[] text;
    private final NumberLiteralParser numbers = new NumberLiteralParser();
    private final IsoTimeParser times = new IsoTimeParser();
    private final int[] formsOfTag = new int[ValueTag.COUNT];
    private int[] samples = new int[4];
    private int sampleCount;

    /** Indexes of values of no plain form, plus one, by their hash. A later value may evict one. */
    private int[] recentOthers = {};

    private long parsed;

    ColumnScan(ValueColumn column) {
      this.column = column;
      this.text = column.text().array();
    }

    ParsedLiterals run() {
      byte[] tags = column.tags();
      long[] words = column.words();
      byte[] forms = new byte[column.size()];
      long[] values = words;
      int formSet = 0;
      for (int i = 0; i < forms.length; i++) {
        parsed = words[i];
        byte form = formOf(tags[i], words[i]);
        forms[i] = form;
        formSet |= 1 << form;
        if (form == LiteralForm.OTHER) {
          parsed = firstLike(i);
        }
        if (parsed != words[i]) {
          values = values == words ? Arrays.copyOf(words, forms.length) : values;
          values[i] = parsed;
        }
        if (form == LiteralForm.OTHER
            ? parsed == i && !ValueTag.isNested(tags[i])
            : showsSomethingNew(tags[i], form)) {
          addSample(i);
        }
      }
      return new ParsedLiterals(LiteralScanner.this, forms, values, formSet, samples, sampleCount);
    }

    /** The index of an earlier value that is written alike, or else its own. */
    private int firstLike(int index) {
      byte tag = column.tags()[index];
      long word = column.words()[index];
      if (ValueTag.isNested(tag)) {
        return index;
      } else if (recentOthers.length == 0) {
        recentOthers = new int[Math.min(MOST_RECENT, Integer.highestOneBit(column.size()))];
      }
      int hash =
          ValueTag.hasSpan(tag)
              ? EightBytes.hash(text, ArraySpan.start(word), ArraySpan.length(word))
              : EightBytes.hash(word);
      int slot = hash & (recentOthers.length - 1);
      if (recentOthers[slot] == 0 || !column.same(recentOthers[slot] - 1, index)) {
        recentOthers[slot] = index + 1;
      }
      return recentOthers[slot] - 1;
    }

    private boolean showsSomethingNew(byte tag, byte form) {
      int known = formsOfTag[tag];
      formsOfTag[tag] = known | 1 << form;
      return (known & 1 << form) == 0
          || ((LiteralForm.MEASURED & 1 << form) != 0 && numbers.tookMostRoom());
    }

    private void addSample(int index) {
      if (sampleCount == samples.length) {
        samples = Arrays.copyOf(samples, sampleCount * 4);
      }
      samples[sampleCount++] = index;
    }

    private byte formOf(byte tag, long word) {
      return switch (tag) {
        case ValueTag.CELL, ValueTag.STRING ->
            untyped(ArraySpan.start(word), ArraySpan.end(word), tag == ValueTag.CELL);
        case ValueTag.JSON_NUMBER -> number(ArraySpan.start(word), ArraySpan.end(word));
        case ValueTag.DECLARED_TEXT, ValueTag.BINARY -> LiteralForm.TEXT;
        case ValueTag.BOOLEAN -> LiteralForm.BOOLEAN;
        case ValueTag.INTEGER, ValueTag.LONG -> LiteralForm.ofWhole(word);
        case ValueTag.FLOAT, ValueTag.DOUBLE -> LiteralForm.BINARY_FRACTION;
        case ValueTag.DATE -> LiteralForm.DATE;
        case ValueTag.TIMESTAMP -> LiteralForm.TIMESTAMP;
        case ValueTag.INSTANT -> LiteralForm.INSTANT;
        default -> LiteralForm.OTHER;
      };
    }

    private byte untyped(int from, int to, boolean isCell) {
      if (nullValues.length > 0 && isNullValue(from, to)) {
        return LiteralForm.NULL_VALUE;
      } else if (from == to) {
        return LiteralForm.OTHER;
      } else if ((text[from] > '9' && text[from] < 127) || text[from] == '/') {
        return words(from, to, isCell && !hasTimePatterns);
      } else if (hasTimePatterns) {
        return LiteralForm.OTHER;
      }
      byte form = times.parse(text, from, to);
      if (form != LiteralForm.OTHER) {
        parsed = times.value();
        return form;
      }
      form = isCell ? number(from, to) : form;
      return form == LiteralForm.OTHER && isCode(from, to) ? LiteralForm.TEXT : form;
    }

    private byte number(int from, int to) {
      byte form = numbers.parse(text, from, to);
      parsed = form == LiteralForm.OTHER ? parsed : numbers.value();
      return form == LiteralForm.WHOLE ? LiteralForm.ofWhole(parsed) : form;
    }

    private byte words(int from, int to, boolean isCell) {
      if (isCell && to - from <= 5) {
        long lower = (EightBytes.get(text, from) | LOWER_CASE) & EightBytes.mask(to - from);
        if (lower == TRUE || lower == FALSE) {
          parsed = lower == TRUE ? 1 : 0;
          return LiteralForm.BOOLEAN;
        }
      }
      return LiteralForm.WORDS;
    }

    /** Digits and letters, such as a UUID, which start as no date does. */
    private boolean isCode(int from, int to) {
      int at = from;
      while (at < to && text[at] >= '0' && text[at] <= '9') {
        at++;
      }
      if (at == from || at == to || (at - from <= 4 && text[at] < '0')) {
        return false;
      }
      for (; at < to; at++) {
        int lower = text[at] | ' ';
        if (lower >= 'a' && lower <= 'z' && lower != 'e') {
          return true;
        }
      }
      return false;
    }

    private boolean isNullValue(int from, int to) {
      for (byte[] value : nullValues) {
        if (value.length == to - from && Arrays.equals(text, from, to, value, 0, value.length)) {
          return true;
        }
      }
      return false;
    }
  }
}
