package io.lading.spec.format;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The {@code format.options} that override the readers' guesses and limits. Whatever is absent is
 * detected for each file.
 *
 * @param quote one character, or the empty text for none; {@code escape} likewise
 * @param escapeSequences whether the escape also starts sequences such as {@code \n}
 * @param comment what the lines to leave out start with
 * @param skipRows the lines above the header
 * @param skipAfterHeader the rows between the header and the data
 * @param skipFooter the rows below the data
 */
public record ReaderOptions(
    Optional<Charset> encoding,
    Optional<String> delimiter,
    Optional<String> quote,
    Optional<String> escape,
    Optional<Boolean> escapeSequences,
    Optional<String> comment,
    Optional<Boolean> header,
    Optional<Boolean> trim,
    Optional<Boolean> quotedEmptyIsNull,
    Optional<Integer> skipRows,
    Optional<Integer> skipAfterHeader,
    Optional<Integer> skipFooter,
    LayoutOptions layout,
    int maxRecordSize,
    int maxCompressionRatio) {

  static final List<String> TEXT_KEYS =
      List.of(
          "encoding",
          "delimiter",
          "quote",
          "escape",
          "escape_sequences",
          "comment",
          "header",
          "trim",
          "quoted_empty_is_null",
          "skip_rows",
          "skip_after_header",
          "skip_footer");
  static final List<String> LIMIT_KEYS = List.of("max_record_size", "max_compression_ratio");

  private static final Map<String, String> DELIMITER_NAMES =
      Map.of("\\t", "\t", "tab", "\t", "space", " ", "comma", ",", "semicolon", ";", "pipe", "|");
  private static final Map<String, String> ENCODING_NAMES =
      Map.of("utf-8-sig", "UTF-8", "latin-1", "ISO-8859-1", "cp932", "windows-31j");
  private static final int MAX_FOOTER = 1000;

  static ReaderOptions from(SpecSection options) {
    ReaderOptions parsed =
        new ReaderOptions(
            options.parsed("encoding", ReaderOptions::charset),
            options.parsed("delimiter", text -> inLine(DELIMITER_NAMES.getOrDefault(text, text))),
            options.parsed("quote", ReaderOptions::mark),
            options.parsed("escape", ReaderOptions::mark),
            options.parsed("escape_sequences", QuantityFormat::flag),
            options.parsed("comment", ReaderOptions::inLine),
            options.parsed("header", QuantityFormat::flag),
            options.parsed("trim", QuantityFormat::flag),
            options.parsed("quoted_empty_is_null", QuantityFormat::flag),
            options.count("skip_rows", 0),
            options.count("skip_after_header", 0),
            options.parsed("skip_footer", ReaderOptions::footer),
            LayoutOptions.from(options),
            recordSize(options),
            compressionRatio(options));
    String delimiter = parsed.delimiter.orElse("");
    if (Stream.of(parsed.quote.orElse("\""), parsed.escape.orElse(""))
        .anyMatch(mark -> !mark.isEmpty() && delimiter.contains(mark))) {
      throw new SpecException(
          "format.options.delimiter must not hold the quote or the escape character.");
    }
    if (parsed.header.equals(Optional.of(false)) && parsed.layout.headerRows().isPresent()) {
      throw new SpecException(
          "format.options.header is false, so header_rows cannot be set. Remove one of them.");
    }
    return parsed;
  }

  /** For Spark's readers, where the other keys have Spark's meaning. */
  static ReaderOptions limitsFrom(SpecSection options) {
    return new ReaderOptions(
        options
            .parsed("encoding", ReaderOptions::charset)
            .or(() -> options.parsed("charset", ReaderOptions::charset)),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        LayoutOptions.NONE,
        recordSize(options),
        compressionRatio(options));
  }

  ReaderOptions withHeader(boolean present) {
    return new ReaderOptions(
        encoding,
        delimiter,
        quote,
        escape,
        escapeSequences,
        comment,
        Optional.of(present),
        trim,
        quotedEmptyIsNull,
        skipRows,
        skipAfterHeader,
        skipFooter,
        layout,
        maxRecordSize,
        maxCompressionRatio);
  }

  private static int recordSize(SpecSection options) {
    long size = options.parsed("max_record_size", QuantityFormat::size).orElse(32_000_000L);
    if (size < 100_000 || size > 1_000_000_000) {
      throw options.invalid("max_record_size", "value: expected a size from 100kB to 1GB");
    }
    return (int) size;
  }

  private static int compressionRatio(SpecSection options) {
    return options.count("max_compression_ratio", 1).orElse(500);
  }

  private static int footer(String text) {
    int rows = QuantityFormat.count(text, 0);
    if (rows > MAX_FOOTER) {
      throw new IllegalArgumentException("expected at most " + MAX_FOOTER);
    }
    return rows;
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(ENCODING_NAMES.getOrDefault(name.toLowerCase(Locale.ROOT), name));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "expected an encoding such as UTF-8, UTF-16LE, windows-1252 or Shift_JIS", e);
    }
  }

  private static String inLine(String text) {
    if (!text.matches("[^\r\n]{1,8}")) {
      throw new IllegalArgumentException("expected one to eight characters, and no line break");
    }
    return text;
  }

  private static String mark(String text) {
    if (!text.matches("\\p{Punct}?|none")) {
      throw new IllegalArgumentException("expected one punctuation mark, or none");
    }
    return text.equals("none") ? "" : text;
  }
}
