package io.lading.schema.convert;

import io.lading.format.Cell;
import io.lading.schema.value.ScalarConverter;
import io.lading.schema.value.ValueKinds;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** Notices a column that would be numbers or dates, but for a few words such as "tbc". */
final class StrayWordCheck {
  private static final int MOST_WORDS = 3;
  private static final int TYPED =
      ValueKinds.NUMBERS | ValueKinds.TIMES | ValueKinds.UNCLEAR_POINT | ValueKinds.UNCLEAR_COMMA;

  private final Set<String> words = new HashSet<>();
  private boolean isText;
  private boolean times;
  private long typedValues;
  private long wordValues;
  private String first = "";

  /** The first line that has a number in a JSON string or in a text cell of a sheet, or 0. */
  private long numberAsText;

  /** Whether the file's column has both text and such values. */
  static boolean applies(int kinds) {
    return ValueKinds.any(kinds, ValueKinds.TEXT) && ValueKinds.any(kinds, TYPED);
  }

  /** Whether it needs to see no further value. */
  boolean isSettled() {
    return isText;
  }

  void observe(Object value, ScalarConverter scalars, long line) {
    int kinds = scalars.kinds(value);
    if (ValueKinds.any(kinds, TYPED)) {
      typedValues++;
      times |= ValueKinds.any(kinds, ValueKinds.TIMES);
    } else if (ValueKinds.any(kinds, ValueKinds.TEXT)) {
      if (value instanceof String text && isNumber(scalars.kinds(new Cell(text)))) {
        numberAsText = numberAsText == 0 ? line : numberAsText;
        return;
      }
      String word = value instanceof Cell cell ? cell.text() : value.toString();
      word = StringUtils.abbreviate(word.strip(), 40);
      first = wordValues++ == 0 ? "'%s' on line %s".formatted(word, line) : first;
      words.add(word);
      // Digits that stay text, such as 0042, are a code and no mistake.
      isText = words.size() > MOST_WORDS || word.matches("\\+?\\d+");
    }
  }

  private static boolean isNumber(int kinds) {
    return ValueKinds.any(kinds, ValueKinds.NUMBERS | ValueKinds.UNCLEAR_POINT);
  }

  Optional<String> warning(String column) {
    if (wordValues == 0 && numberAsText > 0 && !times) {
      return Optional.of(
          "Column %s has numbers, but is text because one on line %s is stored as text. To read them all as numbers, declare its type in schema.columns."
              .formatted(column, numberAsText));
    }
    if (isText || wordValues == 0 || typedValues < wordValues) {
      return Optional.empty();
    }
    return Optional.of(
        "Column %s has %s, but is text because of %s. If that means no value, list it in format.options.null_values. If the column is text, declare that in schema.columns."
            .formatted(column, times ? "dates" : "numbers", first));
  }
}
