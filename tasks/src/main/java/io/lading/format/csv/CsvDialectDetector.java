package io.lading.format.csv;

import io.lading.format.csv.CsvSample.Line;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.ReaderOptions;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Detects the delimiter, quote and escape that split the start of a file into the most regular
 * table.
 */
final class CsvDialectDetector {
  /** On a tie the earlier wins: text holds commas far more often than tabs. */
  private static final List<String> DELIMITERS = List.of("\u0001", "\t", ";", "|", ",");

  private final TextWindow window;
  private final ReaderOptions options;

  CsvDialectDetector(TextWindow window, ReaderOptions options) {
    this.window = window;
    this.options = options;
  }

  /** The sample under a delimiter that the user or the file states. */
  CsvSample stated(String delimiter) {
    CsvSample sample = sample(delimiter, false);
    if (delimiter.equals(" ") && !sample.isRegular()) {
      CsvSample aligned = sample(delimiter, true);
      return aligned.isRegular() ? aligned : sample;
    }
    return sample;
  }

  /**
   * The sample under the best delimiter; none if the text has a single column.
   *
   * @param wary whether spaces are more likely to be inside the values of a single column
   */
  Optional<CsvSample> guess(boolean wary) {
    boolean[] present = new boolean[256];
    for (int at = window.start(); at < window.end(); at++) {
      present[window.bytes()[at] & 0xFF] = true;
    }
    List<CsvSample> candidates =
        DELIMITERS.stream()
            .filter(delimiter -> present[delimiter.charAt(0)])
            .map(delimiter -> sample(delimiter, false))
            .filter(sample -> !sample.rows().isEmpty() && header(sample).width() > 1)
            .toList();
    CsvSample best = candidates.size() == 1 ? candidates.get(0) : null;
    if (candidates.size() > 1) {
      double most = Double.NEGATIVE_INFINITY;
      for (CsvSample candidate : candidates) {
        double score = score(candidate);
        if (score > most) {
          best = candidate;
          most = score;
        }
      }
    }
    if (best != null && (best.isRegular() || header(best).equals(best.rows().get(0)))) {
      return Optional.of(best);
    }
    CsvSample spaced = stated(" ");
    boolean table = isSpacedTable(spaced, wary) && (best == null || spaced.isRegular());
    return table ? Optional.of(spaced) : Optional.ofNullable(best);
  }

  private CsvSample sample(String delimiter, boolean aligned) {
    CsvDialect dialect =
        new CsvDialect(
            delimiter,
            options.quote(),
            options.escape().orElse(""),
            aligned,
            false,
            options.comment().orElse(""));
    CsvSample sample = CsvSample.of(window, dialect);
    if (options.escape().isEmpty() && !sample.isRegular() && hasEscapedQuote()) {
      CsvSample escaped = CsvSample.of(window, dialect.withEscape("\\"));
      if (escaped.faults() < sample.faults() || escaped.isRegular()) {
        return escaped;
      }
    }
    return sample;
  }

  private boolean hasEscapedQuote() {
    return !options.quote().isEmpty()
        && window.text(window.start(), window.end()).contains("\\" + options.quote());
  }

  private Line header(CsvSample sample) {
    return sample
        .rows()
        .get(options.skipRows().isPresent() ? 0 : CsvHeaderDetector.countTitleRows(sample));
  }

  /** Rewards rows as wide as the header, and cells that hold no rival delimiter. */
  private double score(CsvSample sample) {
    Line header = header(sample);
    double fit = 0;
    double cells = 0;
    double mixed = 0;
    for (Line row : sample.rows()) {
      if (row.number() >= header.number() && row.width() > 1) {
        fit += row.width() == header.width() ? 1 : row.width() < header.width() ? 0.75 : 0.25;
      }
      cells += row.width();
      mixed += row.cells().stream().filter(CsvDialectDetector::hasDelimiter).count();
    }
    double mixedNames = header.cells().stream().filter(CsvDialectDetector::hasDelimiter).count();
    return (sample.isRegular() ? 1 : 0)
        + fit / (sample.rows().size() + sample.faults())
        - mixed / cells
        - mixedNames / header.width();
  }

  // A comma in a number, or before a space, is ordinary text.
  private static boolean hasDelimiter(String cell) {
    if (CellCategory.of(cell) == CellCategory.NUMBER) {
      return false;
    }
    String text = cell.replace(", ", "");
    return DELIMITERS.stream().anyMatch(text::contains);
  }

  private static boolean isSpacedTable(CsvSample sample, boolean wary) {
    List<Line> rows = sample.rows();
    int width = sample.usualWidth();
    if (width == 1 || rows.get(0).width() != width) {
      return false;
    }
    List<Line> below = rows.subList(1, rows.size());
    if (below.isEmpty()) {
      // A header alone is told from a sentence by names such as log-status.
      return !wary && width > 2 && String.join(" ", rows.get(0).cells()).matches(".*\\w[-_]\\w.*");
    }
    long regular = below.stream().filter(row -> row.width() == width).count();
    boolean data =
        IntStream.range(0, width).anyMatch(i -> CsvHeaderDetector.usualCategory(below, i).isData());
    if (wary && width == 2) {
      return sample.isRegular()
          && IntStream.range(0, width)
              .allMatch(i -> CsvHeaderDetector.usualCategory(below, i).isData());
    }
    return sample.isRegular() || (data && regular * 10 >= below.size() * 7L);
  }
}
