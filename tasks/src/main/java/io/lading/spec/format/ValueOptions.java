package io.lading.spec.format;

import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The {@code format.options} that override the guesses about how values are spelled.
 *
 * @param nullValues texts that are null in every column, text columns included
 * @param dateFormat a {@link DateTimeFormatter} pattern, as is {@code timestampFormat}
 */
public record ValueOptions(
    Set<String> nullValues,
    Optional<Character> decimal,
    Optional<Character> thousands,
    Optional<String> dateFormat,
    Optional<String> timestampFormat) {

  static final List<String> KEYS =
      List.of("null_values", "decimal", "thousands", "date_format", "timestamp_format");

  static ValueOptions from(SpecSection options) {
    Optional<Character> decimal = options.parsed("decimal", text -> mark(text, ".,"));
    Optional<Character> thousands = options.parsed("thousands", text -> mark(text, ".,' "));
    if (decimal.isPresent() && decimal.equals(thousands)) {
      throw new SpecException("format.options.decimal and format.options.thousands must differ.");
    }
    return new ValueOptions(
        Set.copyOf(options.texts("null_values")),
        decimal,
        thousands,
        options.parsed("date_format", ValueOptions::pattern),
        options.parsed("timestamp_format", ValueOptions::pattern));
  }

  private static char mark(String text, String choices) {
    if (text.length() != 1 || !choices.contains(text)) {
      throw new IllegalArgumentException("expected one of the characters \"" + choices + "\"");
    }
    return text.charAt(0);
  }

  private static String pattern(String text) {
    DateTimeFormatter unused = DateTimeFormatter.ofPattern(text);
    if (!text.matches(".*[yu].*") || !text.matches(".*[ML].*") || !text.contains("d")) {
      throw new IllegalArgumentException("expected a pattern with y, M and d, such as dd/MM/yyyy");
    }
    String letters = text.replaceAll("'[^']*'", "");
    if (letters.matches(".*[hK].*") && !letters.matches(".*[aB].*")) {
      throw new IllegalArgumentException(
          "h is the hour from 1 to 12, and needs an a for AM or PM. Use H for 0 to 23");
    }
    return text;
  }
}
