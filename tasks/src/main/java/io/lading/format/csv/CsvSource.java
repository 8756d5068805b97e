package io.lading.format.csv;

import io.lading.format.BackslashMeaning;
import io.lading.format.Cell;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.ReadLimits;
import io.lading.format.RecordBatch;
import io.lading.format.csv.CsvRecordSplitter.SplitResult;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.GridSource;
import io.lading.format.grid.PlainRows;
import io.lading.format.text.TextBlocks;
import io.lading.format.text.TextLines;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Splits delimited text into rows of cells. */
final class CsvSource implements GridSource {
  private final TextWindow window;
  private final TextBlocks blocks;
  private final LineCounts counts;
  private final ReaderOptions options;
  private final boolean quotedEmptyIsNull;
  private final boolean readsNullMarks;
  private final Optional<BackslashEvidence> backslashes;
  private final List<String> detectionWarnings;
  private CsvDialect dialect;
  private CsvRecordSplitter splitter;
  private @Nullable GridLayout layout;
  private int start;
  private int end;
  private long firstDoubtfulJoin;
  private long firstKeptQuote;

  /**
   * @param backslashes empty if the user has said what they mean
   */
  CsvSource(
      TextLines text,
      CsvDialect dialect,
      FormatSpec spec,
      boolean quotedEmptyIsNull,
      Optional<BackslashEvidence> backslashes,
      List<String> detectionWarnings) {
    this.window = text.window();
    this.counts = text.counts();
    this.dialect = dialect;
    this.splitter = new CsvRecordSplitter(dialect);
    this.options = spec.options();
    this.blocks = new TextBlocks(window, spec);
    this.quotedEmptyIsNull = quotedEmptyIsNull;
    this.readsNullMarks = !options.escape().equals(Optional.of(""));
    this.backslashes = backslashes;
    this.detectionWarnings = detectionWarnings;
  }

  @Override
  public void expect(GridLayout table) {
    layout = table;
  }

  @Override
  public @Nullable GridRow next() throws IOException {
    GridLayout table = Objects.requireNonNull(layout);
    boolean gap = false;
    start = end;
    while (window.start() < window.end() || window.more()) {
      long line = window.line();
      SplitResult outcome = split();
      if (splitter.hasBackslash() && backslashes.isPresent()) {
        use(backslashes.get().observe(window, table));
        outcome = split();
      }
      GridRow row = outcome == SplitResult.RECORD ? record(line, gap, table) : null;
      if (row != null && row.lines() > 1 && joinsRows(row, table)) {
        outcome = splitter.keepFirstLine(window.start(), window.ended(), SplitResult.JOINED_ROWS);
      }
      start = window.start();
      end = splitter.end();
      window.release(splitter.next(), line + splitter.lines());
      if (outcome != SplitResult.RECORD) {
        return CsvFault.row(line, lastText(), gap, dialect, outcome);
      } else if (row != null) {
        return row;
      }
      counts.add(
          splitter.cells().size() == 0 ? LineRole.COMMENT : LineRole.EMPTY, line, splitter.lines());
      gap |= splitter.cells().size() > 0;
    }
    start = end = 0;
    return null;
  }

  @Override
  public RecordBatch readPlainRows(PlainRows plain, RecordBatch open) throws IOException {
    start = end = 0;
    boolean guessesQuotes = options.quote().isEmpty();
    CsvBlockParser.CellRules rules =
        new CsvBlockParser.CellRules(
            dialect,
            quotedEmptyIsNull,
            readsNullMarks,
            backslashes.filter(evidence -> !evidence.isSettled()).isPresent(),
            guessesQuotes && dialect.quote().isEmpty() && firstKeptQuote == 0,
            guessesQuotes && !dialect.quote().isEmpty());
    TextBlocks.ParsedBlock block = blocks.next(new CsvBlockParser(rules, plain), open);
    counts.add(LineRole.ROWS, block.line(), block.progress().recordLines());
    return block.batch();
  }

  /** Splits the record at the window's start, and reads on until it is whole. */
  private SplitResult split() throws IOException {
    while (true) {
      SplitResult outcome =
          splitter.split(window.bytes(), window.start(), window.end(), window.ended());
      if (outcome == SplitResult.TOO_WIDE) {
        throw ReadLimits.tooWide("line " + window.line());
      }
      int reached = outcome == SplitResult.NEEDS_MORE ? window.end() : splitter.end();
      if (reached - window.start() > options.maxRecordSize()) {
        throw ReadLimits.recordTooLarge(
            window.line(), options.maxRecordSize(), ". Look for a quote that is never closed");
      } else if (outcome != SplitResult.NEEDS_MORE) {
        return outcome;
      }
      window.more();
    }
  }

  private void use(BackslashMeaning meaning) {
    if (meaning != dialect.backslashes()) {
      dialect = dialect.with(meaning);
      splitter = new CsvRecordSplitter(dialect);
    }
  }

  /** Null for an empty row or a comment. */
  private @Nullable GridRow record(long line, boolean gap, GridLayout table) {
    int size = splitter.cells().size();
    boolean emptyText =
        table.width() == 1 && size == 1 && splitter.cells().isQuoted(0) && line > table.firstLine();
    if (splitter.cells().isBlank() && !emptyText) {
      return null;
    }
    boolean marked = (splitter.hasBackslash() && readsNullMarks) || table.underlined();
    @Nullable Object[] cells = new Object[size];
    for (int i = 0; i < size; i++) {
      String text = splitter.cells().text(i);
      if (text != null
          && !(text.isEmpty() && quotedEmptyIsNull)
          && !(marked && isNull(i, text, table))) {
        cells[i] = new Cell(text);
      }
    }
    GridRow row = new GridRow(line, splitter.lines(), cells, gap, null);
    if (firstKeptQuote == 0 && dialect.quote().isEmpty() && options.quote().isEmpty()) {
      firstKeptQuote = row.count(i -> row.written(i).startsWith("\"")) > 0 ? line : 0;
    }
    return row;
  }

  /** The SQL clients that underline their header print a null as NULL. */
  private boolean isNull(int cell, String text, GridLayout table) {
    return (readsNullMarks && splitter.cells().isNullMark(cell))
        || (table.underlined() && text.equals("NULL") && !splitter.cells().isQuoted(cell));
  }

  private boolean joinsRows(GridRow row, GridLayout table) {
    if (options.quote().isPresent()
        || dialect.quote().isEmpty()
        || !window.text(window.start(), splitter.end()).contains(dialect.quote())) {
      return false;
    }
    StrayQuoteCheck.Suspicion suspicion =
        StrayQuoteCheck.of(row, dialect.delimiter(), table.width(), table.body());
    if (suspicion == StrayQuoteCheck.Suspicion.POSSIBLE && firstDoubtfulJoin == 0) {
      firstDoubtfulJoin = row.line();
    }
    return suspicion == StrayQuoteCheck.Suspicion.LIKELY;
  }

  @Override
  public String lastText() {
    return window.text(start, end);
  }

  @Override
  public boolean hasFixedColumns() {
    return false;
  }

  @Override
  public LineCounts counts() {
    return counts;
  }

  @Override
  public long totalLines() {
    return window.totalLines();
  }

  @Override
  public long position() {
    return window.offset(window.start());
  }

  @Override
  public Optional<Character> delimiter() {
    return Optional.of(dialect.delimiter().charAt(0));
  }

  @Override
  public String description(String detail) {
    return window.describe("CSV, separated by " + dialect.delimiterName() + detail);
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(window.warnings());
    warnings.addAll(detectionWarnings);
    backslashes.flatMap(BackslashEvidence::warning).ifPresent(warnings::add);
    if (firstKeptQuote > 0) {
      warnings.add(
          "Quotes were read as ordinary text, first on line %s. If that is wrong, set format.options.quote."
              .formatted(firstKeptQuote));
    }
    if (firstDoubtfulJoin > 0) {
      warnings.add(
          "Line %s has a quoted value with a line break, which could also be two rows with stray quotes. Set format.options.quote to none or to '\"' to say which."
              .formatted(firstDoubtfulJoin));
    }
    return warnings;
  }

  @Override
  public void close() throws IOException {
    window.close();
  }
}
