package io.lading.format.csv;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadLimits;
import io.lading.format.csv.CsvSample.Line;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a CSV file's table starts and how it is written. The options decide, and the rest is
 * detected from the start of the file.
 *
 * @param firstLine where the header is, or else the first row
 * @param width the usual number of cells, for a file without a header
 * @param trailingCells how many empty cells every row has beyond the header's
 * @param fenced whether the table was copied with its Markdown code fence
 * @param warnings the guesses that a person should check
 */
record CsvLayout(
    CsvDialect dialect,
    long firstLine,
    boolean header,
    int width,
    int trailingCells,
    boolean fenced,
    boolean quotedEmptyIsNull,
    List<String> warnings) {

  static final String FENCE = "```";

  private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=(.)\"?[,;\t]*(\r|\n|$)");
  private static final int LEAST_LINES = 5;
  private static final int MOST_BYTES = 1 << 20;

  /**
   * Moves the window past a {@code sep=} line and {@code skip_rows}, and looks at what follows.
   *
   * @param expected whether the file's name or the spec says that it is CSV
   */
  static CsvLayout detect(TextWindow window, ReaderOptions options, boolean expected)
      throws IOException {
    Matcher sep = SEP_LINE.matcher(window.head());
    Optional<String> marked = sep.lookingAt() ? Optional.of(sep.group(1)) : Optional.empty();
    skipLines(window, Math.max(marked.isPresent() ? 1 : 0, options.skipRows().orElse(0)), options);
    while (!window.ended()
        && window.end() - window.start() < MOST_BYTES
        && window.lineBreaks(window.start(), window.end()) < LEAST_LINES) {
      window.more();
    }
    CsvDialectDetector detector = new CsvDialectDetector(window, options);
    Optional<CsvSample> stated = options.delimiter().or(() -> marked).map(detector::stated);
    Optional<CsvSample> found = stated.or(() -> detector.guess(expected));
    CsvSample sample = found.orElseGet(() -> detector.stated(","));
    if (found.isEmpty() && !expected && isProse(sample)) {
      throw new BadFileException(
          BadFileKind.UNSUPPORTED,
          "it is plain text with no columns. Set format.type: csv and format.options.delimiter, or"
              + " leave it out with source.exclude.");
    }
    List<String> warnings = new ArrayList<>();
    if (stated.isEmpty() && expected && sample.dialect().delimiter().equals(" ")) {
      warnings.add("Columns were split at spaces. If that is wrong, set format.options.delimiter.");
    }
    if (options.escape().isEmpty() && !sample.dialect().escape().isEmpty()) {
      warnings.add(
          "Backslashes were read as escapes. If that is wrong, set format.options.escape.");
    }
    return sample.rows().isEmpty()
        ? new CsvLayout(
            sample.dialect().withTrim(options.trim().orElse(false)),
            window.line(),
            options.header().orElse(true),
            0,
            0,
            false,
            options.quotedEmptyIsNull().orElse(false),
            warnings)
        : of(sample, options, warnings);
  }

  private static CsvLayout of(CsvSample sample, ReaderOptions options, List<String> warnings) {
    List<Line> rows = sample.rows();
    boolean guessTitles = options.skipRows().isEmpty() && options.header().orElse(true);
    int titles = guessTitles ? CsvHeaderDetector.countTitleRows(sample) : 0;
    Line first = rows.get(titles);
    List<Line> below = rows.subList(titles + 1, rows.size());
    if (titles > 0) {
      warnings.add(
          "Line %s was taken as the start of the table, and the text above it was left out. If that"
                  .formatted(first.number())
              + " is wrong, set format.options.skip_rows.");
    }
    boolean header =
        options.header().orElseGet(() -> !CsvHeaderDetector.looksLikeData(first, below));
    if (!header && options.header().isEmpty()) {
      warnings.add(
          "Line %s looks like data, so it is a row and the columns are named by position. If it is"
                  .formatted(first.number())
              + " the header, set format.options.header: true.");
    }
    if (header && options.skipAfterHeader().isEmpty() && CsvHeaderDetector.startsWithUnits(below)) {
      warnings.add(
          "Line %s looks like a row of units, and was loaded as data. To leave it out, set"
                  .formatted(below.get(0).number())
              + " format.options.skip_after_header: 1.");
    }
    int trailingCells = trailingCells(first, below);
    if (trailingCells > 0) {
      warnings.add("The rows end with a delimiter and the header does not. It was ignored.");
    }
    return new CsvLayout(
        sample.dialect().withTrim(options.trim().orElseGet(() -> isPadded(first, below))),
        titles > 0 ? first.number() : 0,
        header,
        Math.max(first.width(), sample.usualWidth()),
        trailingCells,
        rows.get(0).cell(0).startsWith(FENCE),
        options.quotedEmptyIsNull().orElse(sample.allQuoted()),
        warnings);
  }

  private static void skipLines(TextWindow window, int count, ReaderOptions options)
      throws IOException {
    CsvRecordSplitter lines = new CsvRecordSplitter(new CsvDialect("\n", "", "", false, false, ""));
    while (window.line() <= count && !(window.ended() && window.start() == window.end())) {
      if (lines.split(window.bytes(), window.start(), window.end(), window.ended())
          == CsvRecordSplitter.SplitResult.RECORD) {
        window.release(lines.next(), window.line() + 1);
      } else if (window.end() - window.start() > options.maxRecordSize()) {
        throw ReadLimits.recordTooLarge(window.line(), options.maxRecordSize(), "");
      } else {
        window.more();
      }
    }
  }

  private static boolean isProse(CsvSample sample) {
    return !sample.rows().isEmpty() && sample.rows().get(0).cell(0).contains(" ");
  }

  /** Whether the writer put a space after each delimiter, or lined the columns up. */
  private static boolean isPadded(Line first, List<Line> below) {
    return first.width() > 1
        && (first.cells().stream().skip(1).allMatch(cell -> cell.startsWith(" "))
            || (!below.isEmpty()
                && below.stream()
                    .allMatch(
                        row ->
                            row.width() > 2
                                && row.cells().stream()
                                    .skip(1)
                                    .allMatch(cell -> cell.startsWith(" ")))));
  }

  // One row with an empty cell too many may have been shifted by a comma; nearly all were not.
  private static int trailingCells(Line header, List<Line> below) {
    int width = header.width();
    long trailing =
        below.stream().filter(row -> row.width() == width + 1 && row.cell(width).isEmpty()).count();
    return trailing > 0 && trailing * 10 >= below.size() * 9L ? 1 : 0;
  }
}
