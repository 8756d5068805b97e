package io.lading.format.grid.body;

import io.lading.format.Cell;
import io.lading.format.KnownColumns;
import io.lading.format.LineRole;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.PlainRows;
import io.lading.format.grid.ReportText;
import io.lading.format.grid.layout.HeaderEvidence;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Decides what each row below a table's header is. */
final class GridRowClassifier {
  /** What a row is. */
  sealed interface RowVerdict {}

  record DataRow() implements RowVerdict {}

  record BadRow(String reason) implements RowVerdict {}

  record LeftOutRow(LineRole role) implements RowVerdict {}

  /** The row is the header of another table, or a title above that header. */
  record NextTable(long headerLine) implements RowVerdict {}

  private static final RowVerdict DATA = new DataRow();

  private final GridLayout layout;
  private final RowQueue rows;
  private final KnownColumns known;
  private final boolean fixedColumns;
  private final boolean findsNotes;
  private final boolean findsTables;
  private final RowWidthCheck widths;
  private final boolean hasComments;

  /** The column that most reliably holds digits, or -1. Names, notes and totals have none there. */
  private final int digitColumn;

  private final String firstName;

  // Only a table with no such column needs these.
  private final int usedWidth;
  private final Set<String> names;

  private final Set<Integer> headerQuotes = new HashSet<>();

  /** Null until a row stands out, which no row of a tidy table does. */
  private @Nullable TableEndDetector ends;

  private boolean hasData;
  private LineRole aheadRole = LineRole.NOTE;
  private int aheadRows;
  private long lineAfterBorder;

  GridRowClassifier(
      GridLayout layout,
      RowQueue rows,
      boolean fixedColumns,
      ReaderOptions options,
      KnownColumns known) {
    this.known = known;
    this.layout = layout;
    this.rows = rows;
    this.fixedColumns = fixedColumns;
    this.findsNotes = options.skipFooter().isEmpty();
    this.findsTables = !options.layout().isOneTable();
    this.widths = new RowWidthCheck(layout);
    this.hasComments = layout.titles().stream().anyMatch(ReportText::isComment);
    this.digitColumn = layout.body().fullestDigitColumn(layout.width());
    this.names = digitColumn < 0 ? layout.lowerCaseNames() : Set.of();
    this.usedWidth = digitColumn < 0 ? layout.usedWidth() : layout.width();
    this.firstName = layout.header().isEmpty() ? "" : layout.header().get(0).text(0);
  }

  /** A cheap test that passes nearly every row of a tidy table, and nothing but data. */
  boolean isOrdinary(GridRow row) {
    if (!layout.fits(row) || row.isAfterGap() || aheadRows > 0) {
      return false;
    } else if (!hasData) {
      hasData = row.filled() > 1 && looksLikeData(row);
      return hasData;
    }
    return looksLikeData(row);
  }

  /** Whether the rows so far leave the next one to be judged by itself. */
  boolean isAmongData() {
    return hasData && aheadRows == 0;
  }

  PlainRows plainRows(String[] keys) {
    return new PlainRowFilter(layout, keys, digitColumn, firstName, usedWidth, names);
  }

  private boolean looksLikeData(GridRow row) {
    String first = row.written(0);
    if (digitColumn < 0) {
      return row.width() > 1
          && row.values()[1] != null
          && !row.isFilled(usedWidth)
          && !first.startsWith("-")
          && !first.startsWith("#")
          && !first.startsWith("\uFEFF")
          && !names.contains(first.strip().toLowerCase(Locale.ROOT));
    }
    Object value = digitColumn < row.width() ? row.values()[digitColumn] : null;
    if (value instanceof Cell cell && !cell.text().isEmpty()) {
      char end = cell.text().charAt(cell.text().length() - 1);
      char start = cell.text().charAt(0);
      // A header of years has digits too.
      return ((start >= '0' && start <= '9') || (start < 'A' && end >= '0' && end <= '9'))
          && !first.endsWith(firstName.isEmpty() ? "\uFEFF" : firstName);
    }
    return value != null && !(value instanceof String) && !first.equals(firstName);
  }

  RowVerdict classify(GridRow row) throws IOException {
    if (aheadRows > 0) {
      aheadRows--;
      return new LeftOutRow(ReportText.isBorder(row) ? LineRole.BORDER : aheadRole);
    } else if (repeatsHeader(row)) {
      return startsOtherExport(row)
          ? new NextTable(row.line())
          : new LeftOutRow(LineRole.REPEATED_HEADER);
    } else if (isBorder(row)) {
      lineAfterBorder = row.line() + 1;
      return new LeftOutRow(LineRole.BORDER);
    } else if (hasComments
        && ReportText.isComment(row)
        && (!layout.fits(row) || row.filled() == 1 || layout.body().isTyped(0))) {
      return new LeftOutRow(LineRole.COMMENT);
    }
    Optional<RowVerdict> end = endOfTable(row);
    if (end.isPresent()) {
      return end.get();
    }
    hasData |= row.filled() > 1 || layout.width() == 1;
    return fault(row).<RowVerdict>map(BadRow::new).orElse(DATA);
  }

  /** Takes note of how the header is written. */
  void sawHeader(String text) {
    headerQuotes.add(StringUtils.countMatches(text, '"'));
  }

  /**
   * The parts of one export repeat their header exactly. With other quotes it comes from another
   * writer, whose rows may not belong here, unless the table has been getting such files.
   */
  private boolean startsOtherExport(GridRow header) {
    return hasData
        && findsTables
        && !headerQuotes.isEmpty()
        && !headerQuotes.contains(StringUtils.countMatches(rows.text(), '"'))
        && HeaderEvidence.knownShare(header, known) <= 0.5;
  }

  private boolean repeatsHeader(GridRow row) {
    List<GridRow> header = layout.header();
    return !header.isEmpty() && header.get(0).used() > 1 && header.stream().anyMatch(row::repeats);
  }

  /** A row of dashes may also be a row of missing values, unless the header has one too. */
  private boolean isBorder(GridRow row) {
    return ReportText.isBorder(row)
        && (layout.underlined()
            || (row.width() == 1 && layout.width() > 1)
            || row.lead().equals("\\.")
            || row.lead().startsWith("```"));
  }

  private Optional<RowVerdict> endOfTable(GridRow row) throws IOException {
    // Without a header, the first row is the only sign that there is a table.
    if (widths.isBrokenTail(row) || (!hasData && layout.header().isEmpty())) {
      return Optional.empty();
    }
    ends = ends == null ? new TableEndDetector(layout, rows, fixedColumns) : ends;
    Optional<TableEndDetector.TableEnd> end = ends.at(row, row.line() == lineAfterBorder);
    if (end.isEmpty()) {
      return Optional.empty();
    }
    Optional<GridRow> header = end.get().header();
    if (header.isEmpty()) {
      return findsNotes
          ? Optional.of(leaveOut(LineRole.NOTE, end.get().notes()))
          : Optional.empty();
    } else if (repeatsHeader(header.get()) && repeatsTitle(row, end.get().notes())) {
      return Optional.of(leaveOut(LineRole.TITLE, end.get().notes()));
    }
    return findsTables && (hasData || row.isAfterGap())
        ? Optional.of(new NextTable(header.get().line()))
        : Optional.empty();
  }

  /** Whether the rows start the next page of the same report. */
  private boolean repeatsTitle(GridRow first, int count) throws IOException {
    List<GridRow> between = rows.peekAll(count - 1);
    between.add(first);
    return layout.titles().stream()
        .limit(1)
        .anyMatch(title -> between.stream().anyMatch(title::repeats));
  }

  private RowVerdict leaveOut(LineRole role, int count) {
    aheadRole = role;
    aheadRows = count - 1;
    return new LeftOutRow(role);
  }

  private Optional<String> fault(GridRow row) throws IOException {
    if (row.fault() != null || fixedColumns || layout.fits(row)) {
      return Optional.ofNullable(row.fault());
    } else if (row.width() > layout.width()) {
      return widths.ofLong(row);
    }
    return widths.ofShort(row, rows);
  }
}
