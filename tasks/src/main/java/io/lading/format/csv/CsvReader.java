package io.lading.format.csv;

import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.BadRecord;
import io.lading.format.Cell;
import io.lading.format.ReadLimits;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.Row;
import io.lading.format.csv.CsvRecordSplitter.SplitResult;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows of delimited text. */
public final class CsvReader implements RecordReader {
  /** A row that may yet turn out to be in the footer. */
  private record PossibleFooterRow(ReaderItem item, boolean padded) {}

  /** Counts the lines that one warning is about. */
  private static final class WarningCounter {
    private long count;
    private long firstLine;

    void add(long line) {
      firstLine = count++ == 0 ? line : firstLine;
    }
  }

  private static final Pattern TOTAL =
      Pattern.compile(
          "(?iu)\\s*(grand |sub)?(total(s|e|es|t)?|totaal|sum(me|a)?|gesamt)\\s*:?\\s*");

  private final TextWindow window;
  private final FormatSpec spec;
  private final CsvLayout layout;
  private final CsvRecordSplitter splitter;
  private final int footerRows;
  private final Deque<PossibleFooterRow> heldBack = new ArrayDeque<>();
  private final WarningCounter shortRows = new WarningCounter();
  private final WarningCounter repeatedHeaders = new WarningCounter();

  private List<String> header = List.of();
  private String[] allKeys = new String[0];

  /** Without the unnamed columns at the end, which a trailing delimiter makes. */
  private String[] keys = allKeys;

  private SplitResult outcome = SplitResult.RECORD;
  private int start;
  private long line;
  private boolean padded;
  private @Nullable ReaderItem last;

  private CsvReader(TextWindow window, FormatSpec spec, CsvLayout layout) {
    this.window = window;
    this.spec = spec;
    this.layout = layout;
    this.splitter = new CsvRecordSplitter(layout.dialect());
    this.footerRows = spec.options().skipFooter().orElse(0);
  }

  /**
   * Detects the layout and reads the header.
   *
   * @param expected whether the file's name or the spec says that it is CSV
   */
  public static RecordReader open(TextWindow window, FormatSpec spec, boolean expected)
      throws IOException {
    CsvReader reader =
        new CsvReader(window, spec, CsvLayout.detect(window, spec.options(), expected));
    reader.readHeader();
    return reader;
  }

  private void readHeader() throws IOException {
    do {
      if (!advance()) {
        return;
      }
    } while (line < layout.firstLine());
    if (!layout.header()) {
      window.release(start, line);
      allKeys = new String[Math.max(layout.width(), splitter.size())];
      Arrays.setAll(allKeys, CsvReader::positional);
      keys = allKeys;
      return;
    }
    if (outcome != SplitResult.RECORD) {
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "line %s, the header: %s Fix the file.".formatted(line, quotingFault()));
    }
    header = CsvSample.cells(splitter);
    allKeys = new String[header.size()];
    Arrays.setAll(allKeys, i -> splitter.isBlank(i) ? positional(i) : header.get(i));
    int named = allKeys.length;
    while (named > 1 && splitter.isBlank(named - 1)) {
      named--;
    }
    keys = named == allKeys.length ? allKeys : Arrays.copyOf(allKeys, named);
    for (int left = spec.options().skipAfterHeader().orElse(0); left > 0 && advance(); ) {
      left--;
    }
  }

  private static String positional(int index) {
    return "column_" + (index + 1);
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    ReaderItem item = footerRows == 0 ? read() : readAboveFooter();
    if (item instanceof BadRecord bad && !spec.quarantines()) {
      throw BadFileException.of(bad);
    }
    if (item != null) {
      last = item;
      if (padded) {
        shortRows.add(item.line());
      }
    }
    return item;
  }

  private @Nullable ReaderItem readAboveFooter() throws IOException {
    while (heldBack.size() <= footerRows) {
      ReaderItem item = read();
      if (item == null) {
        return null;
      }
      heldBack.addLast(new PossibleFooterRow(item, padded));
    }
    padded = heldBack.getFirst().padded;
    return heldBack.removeFirst().item;
  }

  private @Nullable ReaderItem read() throws IOException {
    while (advance()) {
      int size = splitter.size();
      if (outcome != SplitResult.RECORD) {
        return bad(quotingFault());
      }
      if (size > allKeys.length + layout.trailingCells() || !isBlankFrom(allKeys.length)) {
        return bad(
            "%s fields, but the %s %s."
                .formatted(
                    size, layout.header() ? "header has" : "first rows have", allKeys.length));
      }
      String[] names = isBlankFrom(keys.length) ? keys : allKeys;
      @Nullable Object[] cells = new Object[names.length];
      for (int i = Math.min(size, names.length) - 1; i >= 0; i--) {
        String text = splitter.text(i);
        if (text != null && !(text.isEmpty() && layout.quotedEmptyIsNull())) {
          cells[i] = new Cell(text);
        }
      }
      if (repeatsHeader(cells)) {
        repeatedHeaders.add(line);
      } else if (!(layout.fenced() && size == 1 && CsvLayout.FENCE.equals(splitter.text(0)))) {
        padded = size < keys.length;
        return new Row(new RecordFields(names, cells), line);
      }
    }
    return null;
  }

  /** Splits the next record that is not empty. */
  private boolean advance() throws IOException {
    while (window.start() < window.end() || window.more()) {
      start = window.start();
      line = window.line();
      outcome = splitter.split(window.bytes(), start, window.end(), window.ended());
      if (outcome == SplitResult.TOO_WIDE) {
        throw ReadLimits.tooWide("line " + line);
      }
      int end = outcome == SplitResult.NEEDS_MORE ? window.end() : splitter.end();
      if (end - start > spec.options().maxRecordSize()) {
        throw ReadLimits.recordTooLarge(
            line, spec.options().maxRecordSize(), ". Look for a quote that is never closed");
      }
      if (outcome == SplitResult.NEEDS_MORE) {
        window.more();
        continue;
      }
      window.release(splitter.next(), line + splitter.lines());
      boolean emptyText = allKeys.length == 1 && splitter.size() == 1 && splitter.isQuoted(0);
      if (outcome != SplitResult.RECORD || !isBlankFrom(0) || emptyText) {
        return true;
      }
    }
    return false;
  }

  private boolean isBlankFrom(int first) {
    for (int i = first; i < splitter.size(); i++) {
      if (!splitter.isBlank(i)) {
        return false;
      }
    }
    return true;
  }

  /** Files that were joined end to end repeat their header, and perhaps their byte-order mark. */
  private boolean repeatsHeader(@Nullable Object[] cells) {
    if (keys.length < 2 || splitter.size() != header.size()) {
      return false;
    }
    for (int i = keys.length - 1; i > 0; i--) {
      if (!header.get(i).equals(cells[i] instanceof Cell cell ? cell.text() : "")) {
        return false;
      }
    }
    return header.get(0).equals(cells[0] instanceof Cell c ? c.text().replace("\uFEFF", "") : "");
  }

  private String quotingFault() {
    return outcome == SplitResult.UNCLOSED_QUOTE
        ? "a quote is never closed: the file is truncated, or needs format.options.quote: none."
        : "text follows a closing quote: a quote is not closed or not doubled, or the file needs"
            + " format.options.escape.";
  }

  private BadRecord bad(String reason) {
    padded = false;
    return new BadRecord(line, window.text(start, splitter.end()), reason);
  }

  @Override
  public Optional<RecordFields> prototype() {
    return keys.length == 0
        ? Optional.empty()
        : Optional.of(new RecordFields(keys, new Object[keys.length]));
  }

  @Override
  public long position() {
    return window.offset(window.start());
  }

  @Override
  public Optional<Character> delimiter() {
    return Optional.of(layout.dialect().delimiter().charAt(0));
  }

  @Override
  public String description() {
    return window.describe(
        "CSV, separated by "
            + layout.dialect().delimiterName()
            + (layout.header() ? "" : ", no header"));
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(window.warnings());
    warnings.addAll(layout.warnings());
    if (shortRows.count > 0) {
      warnings.add(
          "%s had fewer fields than the header and got nulls for the rest, first on line %s."
              .formatted(QuantityFormat.format(shortRows.count, "short row"), shortRows.firstLine));
    }
    if (repeatedHeaders.count > 0) {
      warnings.add(
          "Left out %s that repeated the header, first on line %s."
              .formatted(
                  QuantityFormat.format(repeatedHeaders.count, "row"), repeatedHeaders.firstLine));
    }
    if (spec.options().skipFooter().isEmpty()
        && last instanceof Row row
        && row.fields().value(0) instanceof Cell cell
        && TOTAL.matcher(cell.text()).matches()) {
      warnings.add(
          "Line %s looks like a row of totals, and was loaded as data. To leave it out, set"
                  .formatted(row.line())
              + " format.options.skip_footer: 1.");
    }
    return warnings;
  }

  @Override
  public void close() throws IOException {
    window.close();
  }
}
