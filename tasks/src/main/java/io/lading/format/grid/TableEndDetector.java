package io.lading.format.grid;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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

  /** How much the signs of a header must weigh. A gap and one name above numbers just reach it. */
  private static final double ENOUGH_SIGNS = 2.5;

  private final GridLayout layout;
  private final ColumnProfile body;
  private final RowQueue rows;
  private final boolean fixedColumns;
  private final Set<String> names;
  private final int usedWidth;
  private final boolean hasSparseRows;
  private final boolean hasSentences;
  private final boolean isDoubleSpaced;
  private int gapsInTable;

  TableEndDetector(GridLayout layout, RowQueue rows, boolean fixedColumns) {
    this.layout = layout;
    this.body = layout.body();
    this.rows = rows;
    this.fixedColumns = fixedColumns;
    this.names =
        layout.names().stream()
            .map(name -> name.strip().toLowerCase(Locale.ROOT))
            .filter(name -> !name.isEmpty())
            .collect(Collectors.toSet());
    List<GridRow> sample = body.regularRows();
    this.usedWidth =
        Math.max(
            layout.header().stream().mapToInt(GridRow::used).max().orElse(0),
            layout.header().isEmpty()
                ? layout.width()
                : sample.stream().limit(3).mapToInt(GridRow::used).max().orElse(0));
    this.hasSparseRows =
        sample.stream().filter(row -> row.filled() == 1).count() * 2 > sample.size();
    this.hasSentences = sample.stream().filter(ReportText::isSentence).count() * 2 > sample.size();
    this.isDoubleSpaced =
        sample.size() > 2 && sample.stream().skip(1).allMatch(GridRow::isAfterGap);
  }

  /** Empty if the table goes on. */
  Optional<TableEnd> at(GridRow first, boolean afterBorder) throws IOException {
    boolean gap = first.isAfterGap() && !isDoubleSpaced;
    GridRow row = first;
    for (int notes = 0; row != null && notes < MOST_NOTES; notes++) {
      boolean apart = gap || afterBorder || notes > 0;
      double signs = (gap ? (gapsInTable == 0 ? 1.5 : 1) : 0) + (notes > 0 ? 1 : 0);
      if (isHeader(row, notes, signs)) {
        return Optional.of(new TableEnd(notes, Optional.of(row)));
      } else if (!isNote(row, apart)) {
        break;
      } else if (rows.endsAfter(notes)) {
        return Optional.of(new TableEnd(notes + 1, Optional.empty()));
      }
      row = rows.peek(notes);
    }
    gapsInTable += gap ? 1 : 0;
    return Optional.empty();
  }

  /**
   * @param next where the row after it is in the queue
   * @param signs the weight of the gap and the titles above it
   */
  private boolean isHeader(GridRow row, int next, double signs) throws IOException {
    if (row.fault() != null || !row.hasOnlyNames() || row.filled() < 2 || isSentence(row)) {
      return false;
    }
    int over = body.namesOverData(row);
    int shared = row.count(i -> names.contains(row.text(i).toLowerCase(Locale.ROOT)));
    boolean otherWidth =
        row.used() > usedWidth || (row.used() < usedWidth && (signs > 0 || !layout.fits(row)));
    double weight =
        signs
            + (over == 0
                ? 0
                : over > 1 && isFirstWithNames(row) ? ENOUGH_SIGNS : Math.min(2, 0.5 + 0.5 * over))
            + (shared * 2 > row.filled() ? 2 : Math.min(shared, 1));
    if (weight == 0) {
      return false;
    }
    weight +=
        row.count(i -> ReportText.isColumnName(row.text(i))) * 2 >= row.filled()
                && !hasNamesAsValues()
            ? 1
            : 0;
    List<GridRow> block = blockFrom(row, next);
    if (block.size() == 1) {
      // A header with no rows is a table only if it is plainly not a row or a note.
      return shared * 2 > row.filled() && weight >= ENOUGH_SIGNS + 1;
    } else if (row.filled() == 2 && usedWidth > 2 && !TitleBlock.isTable(block) && isFact(block)) {
      return false;
    }
    GridRow below = block.get(1);
    weight +=
        otherWidth
                && below.used() == row.used()
                && (over > 0
                    || row.used() > usedWidth
                    || !body.hasValues(row.used())
                    || body.isAlwaysFilled(usedWidth - 1))
            ? 1.5
            : 0;
    weight +=
        below.count(
                    i ->
                        below.category(i).isData()
                            && row.isFilled(i)
                            && body.hasValues(i)
                            && body.count(i, below.category(i)) == 0)
                > 0
            ? 1
            : 0;
    return weight >= ENOUGH_SIGNS;
  }

  /** Whether every typed column gets text from the row, and had none before. */
  private boolean isFirstWithNames(GridRow row) {
    return row.count(
            i ->
                body.isTyped(i)
                    && (!row.category(i).isText()
                        || body.count(i, CellCategory.WORD) + body.count(i, CellCategory.CODE) > 1))
        == 0;
  }

  /** The width of the table without the empty columns that pad it. */
  int usedWidth() {
    return usedWidth;
  }

  private boolean hasNamesAsValues() {
    return body.regularRows().stream()
        .limit(3)
        .anyMatch(
            row ->
                row.count(i -> ReportText.isColumnName(row.text(i))) * 2 >= row.filled()
                    && row.hasOnlyNames());
  }

  private static boolean isFact(List<GridRow> block) {
    return block.stream().anyMatch(row -> ReportText.isLabel(row.lead()));
  }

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

  private boolean belongsBelow(GridRow header, @Nullable GridRow row) {
    return row != null
        && row.filled() > 1
        && (!row.isAfterGap() || isDoubleSpaced)
        && row.used() <= Math.max(header.width(), header.used() + 1);
  }

  /**
   * @param apart whether a gap or a note is above it
   */
  private boolean isNote(GridRow row, boolean apart) {
    String lead = row.lead();
    if (ReportText.rowCount(row).isPresent() || ReportText.isBorder(row)) {
      return true;
    } else if (usedWidth < 2) {
      return apart
          && ReportText.isRemark(lead)
          && !body.rows().stream().anyMatch(other -> ReportText.isRemark(other.lead()));
    } else if (row.fault() != null) {
      return row.width() == 1 && (apart || (fixedColumns && ReportText.isRemark(lead)));
    }
    boolean narrow = row.width() < layout.namedWidth() && !fixedColumns;
    boolean misfit = body.firstMisfit(row) >= 0;
    boolean text = row.category(row.first()).isText();
    if (row.filled() == 1) {
      boolean remark = text && ReportText.isRemark(lead);
      if (hasSparseRows && !narrow) {
        return misfit && (apart || remark);
      }
      return text
          ? apart
              || (misfit && (narrow || lead.contains(" ")))
              || (remark && !hasRemarks(row.first()))
          : apart && misfit;
    } else if (isSentence(row)) {
      return (apart || ReportText.isRemark(lead)) && (misfit || row.used() != usedWidth);
    } else if (ReportText.isComment(row)) {
      return misfit || !layout.fits(row);
    }
    boolean totals = ReportText.isTotal(lead) && (!narrow || !misfit);
    boolean smaller = narrow || (row.filled() == 2 && usedWidth > 2);
    return text
        && !totals
        && (ReportText.isLabel(lead)
            ? (apart && (smaller || misfit)) || (smaller && misfit)
            : apart && narrow && misfit && row.filled() == 2 && usedWidth > 3);
  }

  private boolean hasRemarks(int column) {
    return body.regularRows().stream()
        .anyMatch(row -> row.filled() > 1 && ReportText.isRemark(row.text(column)));
  }

  private boolean isSentence(GridRow row) {
    return !hasSentences && ReportText.isSentence(row);
  }
}
