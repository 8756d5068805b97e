package io.lading.format.grid.body;

import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.BadRecord;
import io.lading.format.BatchingReader;
import io.lading.format.KnownColumns;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.GridSource;
import io.lading.format.grid.PlainRows;
import io.lading.format.grid.ReportText;
import io.lading.format.grid.body.GridRowClassifier.BadRow;
import io.lading.format.grid.body.GridRowClassifier.LeftOutRow;
import io.lading.format.grid.body.GridRowClassifier.NextTable;
import io.lading.format.grid.body.GridRowClassifier.RowVerdict;
import io.lading.format.grid.layout.GridLayoutDetector;
import io.lading.format.grid.layout.TitleBlock;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one table from a {@link GridSource}, and gives every other line its role. */
public final class GridReader extends BatchingReader {
  private static final int LONGEST_PAUSE = 64;

  private final GridSource source;
  private final FormatSpec spec;
  private final KnownColumns known;
  private final RowQueue rows;
  private final LineCounts counts;
  private final GridLayout layout;
  private final GridRowClassifier classifier;
  private final GridColumns columns;
  private final TotalsCheck totals;
  private final GridWarnings warnings = new GridWarnings();
  private long nextTableLine;

  /** Empty if cells are placed by their position, and may have a margin. */
  private final Optional<PlainRows> plain;

  private int rowsUntilPlain;
  private int pause = 1;

  /**
   * Reads up to the first row of the table that the spec picks.
   *
   * @param first the layout of the first table, if it was detected along with the source
   */
  public GridReader(
      GridSource source, Optional<GridLayout> first, FormatSpec spec, KnownColumns known)
      throws IOException {
    this.source = source;
    this.spec = spec;
    this.known = known;
    this.counts = source.counts();
    this.rows = new RowQueue(source, spec.options().skipFooter().orElse(0));
    GridLayoutDetector detector = new GridLayoutDetector(spec.options(), known);
    GridLayout found = first.isPresent() ? first.get() : detectAhead(detector);
    for (int table = 1; table < spec.options().layout().table().orElse(1); table++) {
      skipTable(found, table);
      found = detectAhead(detector);
      requireSameDelimiter(found);
    }
    this.layout = found;
    this.classifier = classifier(layout);
    boolean hasMargin = source.hasFixedColumns() || layout.underlined();
    this.columns = new GridColumns(layout, hasMargin);
    this.plain =
        hasMargin ? Optional.empty() : Optional.of(classifier.plainRows(columns.usualKeys()));
    this.totals = new TotalsCheck(layout.body());
    readHeader();
  }

  private GridLayout detectAhead(GridLayoutDetector detector) throws IOException {
    List<GridRow> sample = rows.peekAll(GridLayoutDetector.SAMPLE_ROWS);
    if (source.hasFixedColumns()) {
      // A sheet's rows end at their last value.
      int width = sample.stream().mapToInt(GridRow::width).max().orElse(0);
      sample.replaceAll(row -> row.widenedTo(width));
    }
    return detector.detect(sample, GridLayoutDetector.CellWriting.IN_COLUMNS);
  }

  private GridRowClassifier classifier(GridLayout table) {
    source.expect(table);
    return new GridRowClassifier(table, rows, source.hasFixedColumns(), spec.options(), known);
  }

  private void skipTable(GridLayout table, int number) throws IOException {
    GridRowClassifier judge = classifier(table);
    for (int i = 0; i < table.rowsAboveData(); i++) {
      leaveOut(1, LineRole.OTHER_TABLE);
      if (i >= table.titles().size()) {
        judge.sawHeader(rows.text());
      }
    }
    for (GridRow row = rows.next(); row != null; row = rows.next()) {
      if (!judge.isOrdinary(row) && judge.classify(row) instanceof NextTable) {
        rows.putBack(row);
        return;
      }
      count(LineRole.OTHER_TABLE, row);
    }
    throw new BadFileException(
        BadFileKind.CORRUPT,
        "format.options.table is %s, but the file has only %s. Correct the option, or leave the file out with source.exclude."
            .formatted(
                spec.options().layout().table().orElseThrow(),
                QuantityFormat.format(number, "table")));
  }

  private static void requireSameDelimiter(GridLayout table) {
    List<GridRow> lines = new ArrayList<>(table.header());
    lines.addAll(table.body().rows());
    if (table.width() == 1 && TitleBlock.holdsTable(lines)) {
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "line %s: this table has another delimiter than the first. Set format.options.skip_rows to the number of lines above it, in place of format.options.table."
              .formatted(lines.get(0).line()));
    }
  }

  private void readHeader() throws IOException {
    for (GridRow title : layout.titles()) {
      leaveOut(1, ReportText.isBorder(title) ? LineRole.BORDER : LineRole.TITLE);
    }
    for (GridRow row : layout.header()) {
      if (row.fault() != null) {
        throw new BadFileException(
            BadFileKind.CORRUPT,
            "line %s, the header: %s Fix the file.".formatted(row.line(), row.fault()));
      }
      leaveOut(1, LineRole.HEADER);
      classifier.sawHeader(rows.text());
    }
    leaveOut(layout.underlined() ? 1 : 0, LineRole.BORDER);
    leaveOut(
        layout.header().isEmpty() ? 0 : spec.options().skipAfterHeader().orElse(0),
        LineRole.SKIPPED);
  }

  private void leaveOut(int count, LineRole role) throws IOException {
    for (int i = 0; i < count; i++) {
      GridRow row = rows.next();
      if (row == null) {
        return;
      }
      count(role, row);
    }
  }

  @Override
  protected boolean readMore() throws IOException {
    return readPlainRows() || add(nextItem());
  }

  /** False if the next row has to be judged. Where most rows are such, it tries less often. */
  private boolean readPlainRows() throws IOException {
    if (plain.isEmpty()
        || nextTableLine > 0
        || !classifier.isAmongData()
        || !rows.holdsNothing()
        || rowsUntilPlain-- > 0) {
      return false;
    }
    int before = openBatch().size();
    continueWith(source.readPlainRows(plain.get(), openBatch()));
    int count = openBatch().size() - before;
    rowsUntilPlain = count == 0 ? pause - 1 : 0;
    pause = count == 0 ? Math.min(2 * pause, LONGEST_PAUSE) : 1;
    if (count > 0) {
      totals.observePlain(openBatch(), before);
      warnings.plainRecords(count);
    }
    return count > 0;
  }

  private @Nullable ReaderItem nextItem() throws IOException {
    for (GridRow row = rows.next(); row != null; row = rows.next()) {
      ReaderItem item =
          nextTableLine > 0
              ? afterTable(row)
              : classifier.isOrdinary(row)
                  ? data(row, false)
                  : apply(classifier.classify(row), row);
      if (item != null) {
        return item;
      }
    }
    totals.finish();
    counts.requireTotal(source.totalLines());
    return null;
  }

  /** Null for a row that is left out. */
  private @Nullable ReaderItem apply(RowVerdict verdict, GridRow row) {
    if (verdict instanceof BadRow bad) {
      warnings.record(row, false);
      return reject(row, bad.reason());
    } else if (verdict instanceof LeftOutRow leftOut) {
      count(leftOut.role(), row);
      if (leftOut.role() == LineRole.NOTE) {
        warnings.note(row);
      }
      return null;
    } else if (verdict instanceof NextTable table) {
      nextTableLine = row.line();
      if (!spec.quarantines() && spec.options().layout().table().isEmpty()) {
        throw new BadFileException(
            BadFileKind.CORRUPT,
            "line %s: a second table starts here%s. Set format.options.table to the number of the table to load, or to all if the line is data."
                .formatted(
                    row.line(),
                    table.headerLine() == row.line()
                        ? ""
                        : ", with its header on line " + table.headerLine()));
      }
      return afterTable(row);
    }
    return data(row, true);
  }

  private @Nullable ReaderItem afterTable(GridRow row) {
    if (spec.options().layout().table().isPresent()) {
      count(LineRole.OTHER_TABLE, row);
      return null;
    }
    return reject(
        row,
        "it is part of a second table, which starts on line %s. format.options.table picks one."
            .formatted(nextTableLine));
  }

  private Row data(GridRow row, boolean standsOut) {
    count(LineRole.ROWS, row);
    totals.observe(row, standsOut);
    warnings.record(row, !source.hasFixedColumns() && columns.isShort(row));
    return new Row(columns.fields(row), row.line());
  }

  private BadRecord reject(GridRow row, String reason) {
    BadRecord bad = new BadRecord(row.line(), rows.text(), reason);
    if (!spec.quarantines()) {
      throw BadFileException.of(bad);
    }
    count(LineRole.REJECTS, row);
    return bad;
  }

  private void count(LineRole role, GridRow row) {
    counts.add(role, row.line(), row.lines());
  }

  @Override
  public Optional<RecordFields> prototype() {
    return columns.prototype();
  }

  @Override
  public long position() {
    return source.position();
  }

  @Override
  public Optional<Character> delimiter() {
    return source.delimiter();
  }

  @Override
  public Optional<LineCounts> lineCounts() {
    return Optional.of(counts);
  }

  @Override
  public String description() {
    return source.description(layout.header().isEmpty() && layout.width() > 0 ? ", no header" : "");
  }

  @Override
  public List<String> warnings() {
    List<String> all = new ArrayList<>(source.warnings());
    all.addAll(layout.warnings());
    all.addAll(warnings.all(counts));
    if (spec.options().skipFooter().isEmpty()) {
      totals.warning().ifPresent(all::add);
    }
    if (nextTableLine > 0 && spec.options().layout().table().isEmpty()) {
      all.add(
          "A second table starts on line %s, and all from there on are bad records. To pick one table, set format.options.table."
              .formatted(nextTableLine));
    }
    return all;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
