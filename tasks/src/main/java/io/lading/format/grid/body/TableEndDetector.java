package io.lading.format.grid.body;

import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import io.lading.format.grid.layout.TitleBlock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides whether a row that stands out starts the notes below a table, or a second table. */
final class TableEndDetector {
  /**
   * What follows the table.
   *
   * @param notes how many rows of notes or titles there are, starting with the row in question
   * @param header the header after them, or empty if the file ends there
   */
  record TableEnd(int notes, Optional<GridRow> header) {}

  private static final int MOST_NOTES = 100;
  private static final int BLOCK_ROWS = 10;

  private final RowQueue rows;
  private final NoteCheck notes;
  private final SecondHeaderCheck headers;
  private final boolean hasColumns;
  private final boolean isDoubleSpaced;
  private boolean hasHadGap;

  TableEndDetector(GridLayout layout, RowQueue rows, boolean fixedColumns) {
    this.rows = rows;
    this.hasColumns = layout.width() > 1;
    this.notes = new NoteCheck(layout, fixedColumns);
    this.headers = new SecondHeaderCheck(layout);
    List<GridRow> sample = layout.body().regularRows();
    this.isDoubleSpaced =
        sample.size() > 2 && sample.stream().skip(1).allMatch(GridRow::isAfterGap);
  }

  /** Empty if the table goes on. */
  Optional<TableEnd> at(GridRow first, boolean afterBorder) throws IOException {
    boolean gap = first.isAfterGap() && !isDoubleSpaced;
    GridRow row = first;
    for (int above = 0; row != null && above < MOST_NOTES; above++) {
      SecondHeaderCheck.Setting setting = new SecondHeaderCheck.Setting(gap, !hasHadGap, above > 0);
      if ((gap && hasOtherDelimiter(row, above))
          || (!notes.isSentence(row)
              && headers.mayBeHeader(row, setting)
              && headers.isHeader(blockFrom(row, above), setting))) {
        return Optional.of(new TableEnd(above, Optional.of(row)));
      } else if (!notes.isNote(row, gap || afterBorder || above > 0)) {
        break;
      } else if (rows.endsAfter(above)) {
        return Optional.of(new TableEnd(above + 1, Optional.empty()));
      }
      row = rows.peek(above);
    }
    hasHadGap |= gap;
    return Optional.empty();
  }

  /**
   * The row, and those below it that could be its data.
   *
   * @param next where the row after it is in the queue
   */
  private List<GridRow> blockFrom(GridRow header, int next) throws IOException {
    List<GridRow> block = new ArrayList<>(List.of(header));
    for (int i = next; i < next + BLOCK_ROWS; i++) {
      GridRow row = rows.peek(i);
      if (row == null || !(belongsBelow(header, row) || ReportText.isBorder(row))) {
        break;
      } else if (!ReportText.isBorder(row)) {
        block.add(row);
      }
    }
    return block;
  }

  private boolean hasOtherDelimiter(GridRow header, int next) throws IOException {
    if (!hasColumns || header.filled() > 1) {
      return false;
    }
    List<GridRow> ahead = rows.peekAll(next + BLOCK_ROWS);
    return TitleBlock.startsUnsplitTable(
        Stream.concat(Stream.of(header), ahead.stream().skip(next)).toList());
  }

  private boolean belongsBelow(GridRow header, GridRow row) {
    return row.filled() > 1
        && (!row.isAfterGap() || isDoubleSpaced)
        && row.used() <= Math.max(header.width(), header.used() + 1);
  }
}
