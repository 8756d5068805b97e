package io.lading.format.csv;

import io.lading.format.BackslashMeaning;
import io.lading.format.ReadHints;
import io.lading.format.RecordReader;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.body.GridReader;
import io.lading.format.text.TextLines;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** The best way to read a text as delimited, and how good that is. */
public final class CsvGuess {
  /** Two delimiters whose costs differ by less than this are equally good. */
  private static final double CLEAR_LEAD = 0.05;

  /** What reading the text as a single column costs. */
  private static final double ONE_COLUMN = 2;

  private final TextLines text;
  private final FormatSpec spec;
  private final ReadHints hints;
  private final CsvDialectDetector detector;
  private final CsvCandidate best;
  private final boolean splits;
  private final List<String> warnings = new ArrayList<>();

  /**
   * @param delimiter the one that the user or the file states
   * @param expected whether the file's name or the spec says that it is CSV
   */
  public CsvGuess(
      TextLines text,
      FormatSpec spec,
      ReadHints hints,
      Optional<String> delimiter,
      boolean expected) {
    this.text = text;
    this.spec = spec;
    this.hints = hints;
    this.detector = new CsvDialectDetector(text, spec.options(), hints.columns());
    List<CsvCandidate> found =
        delimiter
            .map(stated -> List.of(detector.stated(stated)))
            .orElseGet(() -> detector.guess(expected));
    this.splits = !found.isEmpty();
    this.best = splits ? found.get(0) : detector.stated(",");
    if (delimiter.isEmpty() && expected && splitsAtSpaces()) {
      warnings.add("Columns were split at spaces. If that is wrong, set format.options.delimiter.");
    } else if (!splits && best.residue() > 0.5) {
      warnings.add(
          "No delimiter gave a regular table, so each line is one value. If that is wrong, set format.options.delimiter.");
    } else if (found.size() > 1 && found.get(1).cost() - best.cost() < CLEAR_LEAD) {
      warnings.add(
          "Columns were split at %s, but %s would do as well. If that is wrong, set format.options.delimiter."
              .formatted(best.dialect().delimiterName(), found.get(1).dialect().delimiterName()));
    }
  }

  /** Zero if nothing about the first rows is left unexplained. */
  public double cost() {
    return splits ? best.cost() : ONE_COLUMN;
  }

  public boolean splitsAtSpaces() {
    return best.dialect().delimiter().equals(" ");
  }

  public boolean isRegular() {
    return splits && best.irregularity() == 0;
  }

  /** How many values the first row has. */
  public int firstValues() {
    return best.sample().rows().stream().limit(1).mapToInt(GridRow::filled).sum();
  }

  /** Whether the text is sentences, whose commas are punctuation even if each line has as many. */
  public boolean isProse() {
    List<GridRow> rows = best.sample().rows();
    if (rows.isEmpty() || !splits) {
      return !rows.isEmpty() && StringUtils.containsAny(rows.get(0).text(0), " \u00a0");
    }
    GridLayout layout = best.layout();
    return best.dialect().delimiter().equals(",")
        && !layout.warnings().isEmpty()
        && best.sample().quotedCells() == 0
        && layout.names().stream().noneMatch(hints.columns().named())
        && hints.columns().positional() == 0
        && IntStream.range(0, layout.width()).noneMatch(layout.body()::isTyped)
        && StringUtils.countMatches(rows.get(0).text(0), ' ') > 1
        && rows.stream().allMatch(row -> row.width() == 1 || best.sample().isPadded(row));
  }

  /**
   * Reads the text that way.
   *
   * @param name the name of the file or member, by which {@link ReadHints} know it
   */
  public RecordReader open(String name) throws IOException {
    ReaderOptions options = spec.options();
    CsvCandidate chosen = detector.trimmed(best);
    if (options.quote().isEmpty() && chosen.dialect().quote().equals("'")) {
      warnings.add(
          "Single quotes were read as quotes. If they are text, set format.options.quote: none.");
    }
    Optional<BackslashMeaning> settled = hints.backslashesIn(name);
    CsvDialect dialect = settled.map(chosen.dialect()::with).orElse(chosen.dialect());
    Optional<BackslashEvidence> evidence =
        options.escape().isEmpty() && !options.escapeSequences().orElse(false)
            ? Optional.of(
                new BackslashEvidence(
                    name, dialect, settled.isPresent(), options.escapeSequences().isEmpty()))
            : Optional.empty();
    boolean quotedEmptyIsNull =
        options.quotedEmptyIsNull().orElse(chosen.sample().quotesEveryCell());
    CsvSource source = new CsvSource(text, dialect, spec, quotedEmptyIsNull, evidence, warnings);
    return new GridReader(source, Optional.of(chosen.layout()), spec, hints.columns());
  }
}
