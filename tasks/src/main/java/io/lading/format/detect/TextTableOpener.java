package io.lading.format.detect;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadHints;
import io.lading.format.RecordReader;
import io.lading.format.aligned.AlignedGuess;
import io.lading.format.bytes.FileSignature;
import io.lading.format.csv.CsvGuess;
import io.lading.format.log.LogFormats;
import io.lading.format.text.TextLines;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.Strings;

/** Opens text that is neither JSON nor XML: as a log, as delimited text or as aligned columns. */
final class TextTableOpener {
  private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=(.)\"?[,;\t]*(\r|\n|$)");

  private static final Pattern SQL_STATEMENT =
      Pattern.compile(
          "INSERT INTO \\S+ ?(\\(|VALUES)|(CREATE|DROP|LOCK) (TABLE|DATABASE|SCHEMA)S? |COPY \\S+ .*FROM stdin;"
              + "|(SET|PRAGMA) \\S+ ?=.*;|BEGIN( TRANSACTION)?;");
  private static final int SCRIPT_LINES = 50;

  /** A table with this many numbered columns has been getting a log's fields by position. */
  private static final int POSITIONAL_LOG = 5;

  /**
   * A title or a note may have as many words as the table has columns. Gutters are no such chance.
   */
  private static final double ALIGNED_LEAD = 0.15;

  private final FormatSpec spec;
  private final ReaderOptions options;
  private final ReadHints hints;
  private final String name;
  private final boolean expected;

  /**
   * @param expected whether the file's name or the spec says that it is CSV
   */
  TextTableOpener(FormatSpec spec, ReadHints hints, String name, boolean expected) {
    this.spec = spec;
    this.options = spec.options();
    this.hints = hints;
    this.name = name;
    this.expected = expected;
  }

  RecordReader open(TextWindow window) throws IOException {
    TextLines text = new TextLines(window, options.maxRecordSize());
    if (spec.type() == FormatSpec.Format.TEXT) {
      text.skipThrough(options.skipRows().orElse(0));
      return LogFormats.openText(text, spec);
    }
    Matcher sep = SEP_LINE.matcher(window.head());
    Optional<String> marked = sep.lookingAt() ? Optional.of(sep.group(1)) : Optional.empty();
    text.skipThrough(Math.max(marked.isPresent() ? 1 : 0, options.skipRows().orElse(0)));
    text.fillSample();
    if (!options.layout().widths().isEmpty()) {
      return AlignedGuess.of(text, spec, hints.columns()).orElseThrow().open();
    }
    Optional<String> delimiter = options.delimiter().or(() -> marked);
    Optional<RecordReader> log =
        mayBeLog(delimiter) ? LogFormats.open(text, spec, expected) : Optional.empty();
    return log.isPresent() ? log.get() : cheapestTable(text, delimiter);
  }

  /** An ingestion that reads a log as a plain table goes on doing so. */
  private boolean mayBeLog(Optional<String> delimiter) {
    return spec.type() == FormatSpec.Format.AUTO
        && delimiter.isEmpty()
        && options.header().isEmpty()
        && hints.columns().positional() < POSITIONAL_LOG;
  }

  private RecordReader cheapestTable(TextLines text, Optional<String> delimiter)
      throws IOException {
    if (delimiter.isEmpty() && !expected && isSqlScript(text)) {
      throw FileSignature.unsupported(
          "an SQL script",
          "Export the table's rows instead, as with PostgreSQL's COPY TO or mysqldump --tab.");
    }
    CsvGuess delimited = new CsvGuess(text, spec, hints, delimiter, expected);
    if (delimiter.isPresent()) {
      return delimited.open(name);
    }
    if (!expected
        && hints.columns().positional() == 0
        && LogFormats.isMessageLog(text)
        && !(delimited.splitsAtSpaces() && delimited.isRegular())) {
      throw noColumns("a log of a kind that Lading does not know");
    }
    if (delimited.cost() > AlignedGuess.LEAST_COST) {
      Optional<AlignedGuess> aligned = AlignedGuess.of(text, spec, hints.columns());
      if (aligned.isPresent()
          && !(delimited.isRegular() && aligned.get().isCoarserThan(delimited.firstValues()))
          && aligned.get().cost()
              < Math.min(1, delimited.cost() + (delimited.splitsAtSpaces() ? ALIGNED_LEAD : 0))) {
        return aligned.get().open();
      }
    }
    if (!expected && delimited.isProse()) {
      throw noColumns("plain text with no columns");
    }
    return delimited.open(name);
  }

  private static boolean isSqlScript(TextLines text) {
    return text.peekNonBlank(SCRIPT_LINES).stream()
        .filter(line -> !Strings.CS.startsWithAny(line, "--", "/*", "\\"))
        .limit(1)
        .anyMatch(line -> SQL_STATEMENT.matcher(StringUtils.left(line, 500)).lookingAt());
  }

  private static BadFileException noColumns(String what) {
    return new BadFileException(
        BadFileKind.UNSUPPORTED,
        "it is %s. Set format.type: text for a row for each line, with format.options.pattern for columns. Or set format.options.delimiter, or leave it out with source.exclude."
            .formatted(what));
  }
}
