package io.lading.spec.format;

import static java.util.stream.Collectors.toUnmodifiableMap;

import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The options of Spark's JSON, CSV and XML readers that a spec may set. Spark ignores an option
 * that it does not know, so a typo is caught here.
 */
final class SparkReaderOptions {
  private static final List<String> NAMES =
      List.of(
          """
          allowBackslashEscapingAnyCharacter allowComments allowNonNumericNumbers
          allowNumericLeadingZeros allowSingleQuotes allowUnquotedControlChars
          allowUnquotedFieldNames attributePrefix charset charToEscapeQuoteEscaping comment
          dateFormat delimiter dropFieldIfAllNull emptyValue enableDateTimeParsingFallback encoding
          escape excludeAttribute header ignoreLeadingWhiteSpace ignoreNamespace
          ignoreSurroundingSpaces ignoreTrailingWhiteSpace inferSchema inferTimestamp lineSep locale
          maxCharsPerColumn maxColumns multiLine nanValue negativeInf nullValue positiveInf
          preferDate prefersDecimal primitivesAsString quote rowTag sep timestampFormat
          timestampNTZFormat timeZone unescapedQuoteHandling valueTag
          """
              .strip()
              .split("\\s+", -1));

  private SparkReaderOptions() {}

  /**
   * Every name, and those of the given keys that differ from one in case alone, as Spark allows.
   */
  static List<String> spelledAs(List<String> keys) {
    if (keys.stream().anyMatch("mode"::equalsIgnoreCase)) {
      throw new SpecException(
          "format.options.mode is not passed to Spark. Set format.bad_records: fail or quarantine.");
    }
    return Stream.concat(NAMES.stream(), keys.stream().filter(SparkReaderOptions::isKnown))
        .toList();
  }

  /** The options under lower-case names. */
  static Map<String, String> from(SpecSection options) {
    return options.keys().stream()
        .filter(key -> isKnown(key) && options.text(key).isPresent())
        .collect(
            toUnmodifiableMap(
                key -> key.toLowerCase(Locale.ROOT),
                key -> options.text(key).orElseThrow(),
                (first, last) -> last));
  }

  private static boolean isKnown(String key) {
    return NAMES.stream().anyMatch(key::equalsIgnoreCase);
  }
}
