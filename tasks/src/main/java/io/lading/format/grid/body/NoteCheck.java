package io.lading.format.grid.body;

import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.util.List;
import java.util.function.Predicate;

/** Tells a note or a title from one of a table's rows. */
final class NoteCheck {
  private final GridLayout layout;
  private final ColumnProfile body;
  private final boolean fixedColumns;
  private final int usedWidth;

  NoteCheck(GridLayout layout, boolean fixedColumns) {
    this.layout = layout;
    this.body = layout.body();
    this.fixedColumns = fixedColumns;
    this.usedWidth = layout.usedWidth();
  }

  /**
   * @param apart whether a gap, a border or a note is above it
   */
  boolean isNote(GridRow row, boolean apart) {
    boolean remark = ReportText.isRemark(row.lead());
    if (ReportText.rowCount(row).isPresent() || ReportText.isBorder(row)) {
      return true;
    } else if (usedWidth < 2) {
      return apart
          && remark
          && body.rows().stream().noneMatch(other -> ReportText.isRemark(other.lead()));
    } else if (row.fault() != null) {
      return row.width() == 1 && (apart || (fixedColumns && remark));
    } else if (row.filled() == 1) {
      return isLoneNote(row, apart, remark);
    } else if (isSentence(row)) {
      return ((apart || remark) && (isMisfit(row) || row.used() != usedWidth))
          || (apart && ReportText.isMarkedRemark(row.lead()));
    } else if (ReportText.isComment(row)) {
      return isMisfit(row) || (remark && !layout.fits(row));
    }
    return row.category(row.first()).isText() && isFact(row, apart);
  }

  /** Whether the row is a sentence that was split at its commas, unlike the table's rows. */
  boolean isSentence(GridRow row) {
    List<GridRow> rows = body.regularRows();
    return ReportText.isSentence(row)
        && rows.stream().filter(ReportText::isSentence).count() * 2 <= rows.size();
  }

  private boolean isLoneNote(GridRow row, boolean apart, boolean remark) {
    List<GridRow> rows = body.regularRows();
    if (!row.category(row.first()).isText()) {
      return apart && isMisfit(row);
    } else if (!isNarrow(row)
        && rows.stream().filter(other -> other.filled() == 1).count() * 2 > rows.size()) {
      return isMisfit(row) && (apart || remark);
    } else if (!apart && !isMisfit(row) && hasLoneRowAbove(row)) {
      return false;
    }
    boolean marked = ReportText.isMarkedRemark(row.lead());
    Predicate<String> alike = marked ? ReportText::isMarkedRemark : ReportText::isRemark;
    return apart
        || (isMisfit(row) && (isNarrow(row) || row.lead().contains(" ")))
        || ((isNarrow(row) ? remark : marked)
            && rows.stream()
                .noneMatch(other -> other.filled() > 1 && alike.test(other.text(row.first()))));
  }

  /** Whether the table has rows of one value that were read as data. */
  private boolean hasLoneRowAbove(GridRow row) {
    return body.rows().stream()
        .anyMatch(
            other ->
                other.line() < row.line() && other.width() == row.width() && other.filled() == 1);
  }

  /** Such as "Exported on,2026-03-01". A row of totals that has its values in place is data. */
  private boolean isFact(GridRow row, boolean apart) {
    boolean misfit = isMisfit(row);
    if (ReportText.isTotal(row.lead()) && !(isNarrow(row) && misfit)) {
      return false;
    } else if (!ReportText.isLabel(row.lead())) {
      return apart && isNarrow(row) && misfit && row.filled() == 2 && usedWidth > 3;
    }
    boolean smaller = isNarrow(row) || (row.filled() == 2 && usedWidth > 2);
    return apart ? smaller || misfit : smaller && misfit;
  }

  private boolean isNarrow(GridRow row) {
    return !fixedColumns && row.width() < layout.namedWidth();
  }

  private boolean isMisfit(GridRow row) {
    return body.firstMisfit(row) >= 0;
  }
}
