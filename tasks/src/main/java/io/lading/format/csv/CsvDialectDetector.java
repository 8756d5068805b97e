package io.lading.format.csv;

import io.lading.format.BackslashMeaning;
import io.lading.format.KnownColumns;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.layout.GridLayoutDetector;
import io.lading.format.text.TextLines;
import io.lading.spec.format.ReaderOptions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Lists the dialects that the start of a file and the options allow, cheapest first. */
final class CsvDialectDetector {
  private static final Comparator<CsvCandidate> BY_COST =
      Comparator.comparingDouble(CsvCandidate::cost);

  private final TextLines text;
  private final SampleLines lines;
  private final ReaderOptions options;
  private final GridLayoutDetector layouts;

  CsvDialectDetector(TextLines text, ReaderOptions options, KnownColumns known) {
    this.text = text;
    this.options = options;
    this.layouts = new GridLayoutDetector(options, known);
    this.lines = new SampleLines(text);
  }

  /**
   * The best candidate for each delimiter that gives a table. None if the text has one column.
   *
   * @param wary whether spaces are more likely to be inside the values of a single column
   */
  List<CsvCandidate> guess(boolean wary) {
    List<CsvCandidate> found = new ArrayList<>();
    // A tidy file's first line has its delimiter most often. Trying that first spares it the rest.
    List<String> likely = DelimiterCandidates.likely(lines);
    for (int i = 0; i < likely.size() && !endsPerfectly(found); i++) {
      tryDelimiter(likely.get(i), found);
    }
    if (!isSettled(found)) {
      for (String delimiter : DelimiterCandidates.all(lines)) {
        if (!likely.contains(delimiter) && !isSettled(found)) {
          tryDelimiter(delimiter, found);
        }
      }
    }
    if (endsPerfectly(found)) {
      return found.subList(found.size() - 1, found.size());
    } else if (found.size() > 1) {
      List<String> ranked = DelimiterCandidates.all(lines);
      found.sort(
          BY_COST.thenComparing(candidate -> ranked.indexOf(candidate.dialect().delimiter())));
    }
    if (found.isEmpty() || mayLoseToSpaces(found.get(0))) {
      Optional.of(stated(" "))
          .filter(
              spaced ->
                  isSpacedTable(spaced, wary) && (found.isEmpty() || spaced.irregularity() == 0))
          .ifPresent(found::add);
      found.sort(BY_COST);
    }
    return found;
  }

  /** Adds the delimiter's best candidate, if that gives a table. */
  private void tryDelimiter(String delimiter, List<CsvCandidate> found) {
    if (DelimiterCandidates.needsHeader(delimiter)
        && found.stream().anyMatch(CsvDialectDetector::isMostlyRegular)) {
      return;
    }
    CsvCandidate candidate = stated(delimiter);
    if (candidate.layout().width() > 1
        && (DelimiterCandidates.COMMON.contains(delimiter) || isConvincing(candidate))) {
      found.add(candidate);
    }
  }

  private static boolean endsPerfectly(List<CsvCandidate> found) {
    return !found.isEmpty() && found.get(found.size() - 1).cost() == 0;
  }

  /** Whether the delimiters that the first line does not suggest need no trial. */
  private boolean isSettled(List<CsvCandidate> found) {
    return endsPerfectly(found)
        || (!lines.startsWithComment()
            && found.stream().anyMatch(candidate -> candidate.irregularity() == 0));
  }

  /** The best quote and escape for a delimiter. */
  CsvCandidate stated(String delimiter) {
    boolean sequences = options.escapeSequences().orElse(false);
    CsvCandidate best =
        of(
            new CsvDialect(
                delimiter,
                options.quote().orElse("\""),
                options.escape().orElse(sequences ? "\\" : ""),
                sequences,
                false,
                false,
                options.comment().orElse("")));
    if (delimiter.equals(" ") && best.irregularity() > 0) {
      best = cheaper(best, best.dialect().withSpaceRuns());
    }
    if (options.quote().isEmpty()
        && best.cost() > 0
        && best.sample().hasApostrophe()
        && hasSingleQuotes(delimiter)
        && best.sample().quotedCells() == 0) {
      best = cheaper(best, best.dialect().withQuote("'"));
    }
    if (options.escape().isEmpty() && best.irregularity() > 0 && lines.contain("\\")) {
      CsvCandidate escaped =
          of(best.dialect().with(sequences ? BackslashMeaning.SEQUENCES : BackslashMeaning.ESCAPE));
      boolean hasDrive =
          lines.contain(":\\" + delimiter)
              || lines.all().stream().anyMatch(line -> line.endsWith(":\\"));
      best = escaped.irregularity() < best.irregularity() && !hasDrive ? escaped : best;
    }
    return options.quote().isEmpty() && mayHaveNoQuoting(best) ? unquoted(best) : best;
  }

  /** The candidate with the padding of its cells settled. */
  CsvCandidate trimmed(CsvCandidate candidate) {
    boolean trim = options.trim().orElseGet(() -> isPadded(candidate));
    return trim ? of(candidate.dialect().withTrim(true)) : candidate;
  }

  private CsvCandidate of(CsvDialect dialect) {
    return CsvCandidate.of(text.window(), dialect, layouts);
  }

  private CsvCandidate cheaper(CsvCandidate best, CsvDialect dialect) {
    CsvCandidate other = of(dialect);
    return other.cost() < best.cost() && other.layout().width() > 1 ? other : best;
  }

  private boolean hasSingleQuotes(String delimiter) {
    return lines.contain(delimiter + "'")
        || lines.contain(delimiter + " '")
        || lines.contain("'" + delimiter);
  }

  /** Writers that separate by commas or semicolons quote too. Those that use tabs often do not. */
  private boolean mayHaveNoQuoting(CsvCandidate candidate) {
    return !List.of(",", ";", " ").contains(candidate.dialect().delimiter())
        && candidate.dialect().quote().equals("\"")
        && (candidate.irregularity() > 0 || candidate.layout().header().isEmpty());
  }

  private CsvCandidate unquoted(CsvCandidate quoted) {
    CsvSample sample = quoted.sample();
    boolean dump =
        quoted.dialect().delimiter().equals("\t")
            && lines.contain("\\N")
            && quoted.layout().header().isEmpty();
    // In a dump, a few values may happen to start and end with a quote.
    if (sample.quotedCells() * 2 > (dump ? sample.rows().size() : 0)
        || lines.contain("\"\"")
        || !(dump || lines.contain("\""))) {
      return quoted;
    }
    CsvCandidate other = of(quoted.dialect().withQuote(""));
    boolean cut =
        !sample.rows().isEmpty()
            && sample.rows().get(sample.rows().size() - 1).fault() != null
            && text.lacksLastLineBreak();
    return other.irregularity() == 0 && !cut && (dump || quoted.irregularity() > 0)
        ? other
        : quoted;
  }

  /** Commas and semicolons may fall regularly by chance, as in a log's user agents. */
  private static boolean mayLoseToSpaces(CsvCandidate best) {
    return best.cost() > CsvCandidate.SPACES
        && (best.irregularity() > 0 || !best.dialect().delimiter().equals("\t"));
  }

  private static boolean isMostlyRegular(CsvCandidate candidate) {
    return candidate.irregularity() < 0.2;
  }

  private boolean isConvincing(CsvCandidate candidate) {
    String delimiter = candidate.dialect().delimiter();
    GridLayout layout = candidate.layout();
    // A doubled bar may also be two bars around an empty value.
    boolean doubled = delimiter.matches("(.)\\1+") && layout.width() == 2;
    boolean named =
        !layout.header().isEmpty()
            && layout.titles().isEmpty()
            && layout.warnings().isEmpty()
            && !layout.body().rows().isEmpty()
            && !layout.names().contains("");
    if (doubled || DelimiterCandidates.needsHeader(delimiter)) {
      return named && isMostlyRegular(candidate);
    }
    return layout.body().rows().stream().filter(layout::fits).count() * 2
        >= layout.body().rows().size();
  }

  private static boolean isSpacedTable(CsvCandidate spaced, boolean wary) {
    GridLayout layout = spaced.layout();
    int width = layout.width();
    ColumnProfile body = layout.body();
    if (width < 2
        || (!layout.titles().isEmpty() && !layout.titles().get(0).text(0).startsWith("#"))) {
      return false;
    } else if (spaced.sample().rows().size() == 1) {
      // A header alone is told from a sentence by names such as log-status.
      return !wary && width > 2 && String.join(" ", layout.names()).matches(".*\\w[-_]\\w.*");
    }
    long typed = IntStream.range(0, width).filter(body::isTyped).count();
    long regular = body.rows().stream().filter(layout::fits).count();
    if (wary && width == 2) {
      return spaced.irregularity() == 0 && typed == width;
    }
    return regular == spaced.sample().rows().size() - layout.rowsAboveData()
        || (typed > 0 && regular * 10 >= body.rows().size() * 7L);
  }

  /** Whether the writer put a space after each delimiter, or lined the columns up. */
  private static boolean isPadded(CsvCandidate candidate) {
    GridLayout layout = candidate.layout();
    CsvSample sample = candidate.sample();
    if (sample.rows().isEmpty()) {
      return false;
    }
    List<GridRow> below = layout.body().rows();
    return layout.underlined()
        || sample.isPadded(sample.rows().get(layout.titles().size()))
        || (!below.isEmpty()
            && below.stream().allMatch(row -> row.width() > 2 && sample.isPadded(row)));
  }
}
