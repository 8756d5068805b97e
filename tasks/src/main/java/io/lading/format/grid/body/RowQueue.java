package io.lading.format.grid.body;

import io.lading.format.LineRole;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.GridSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives a source's rows with a short view ahead, and holds back those of {@code skip_footer}. */
final class RowQueue {
  private record QueuedRow(GridRow row, String text) {}

  /** The view ahead ends once it holds this many characters. */
  private static final int MOST_CHARACTERS = 1 << 20;

  private final GridSource source;
  private final int footerRows;
  private final List<QueuedRow> ahead = new ArrayList<>();
  private long characters;
  private boolean ended;

  /** Null while the source still has it. */
  private @Nullable String currentText;

  RowQueue(GridSource source, int footerRows) {
    this.source = source;
    this.footerRows = footerRows;
  }

  @Nullable GridRow next() throws IOException {
    if (ahead.isEmpty() && footerRows == 0) {
      currentText = null;
      return ended ? null : source.next();
    } else if (peek(0) == null) {
      ahead.forEach(
          left -> source.counts().add(LineRole.SKIPPED, left.row.line(), left.row.lines()));
      ahead.clear();
      return null;
    }
    QueuedRow next = ahead.remove(0);
    characters -= next.text.length();
    currentText = next.text;
    return next.row;
  }

  /** Whether the source's next row is the next one here too. */
  boolean holdsNothing() {
    return ahead.isEmpty() && footerRows == 0 && !ended;
  }

  /** Makes the row that was given last the next one again. */
  void putBack(GridRow row) {
    ahead.add(0, new QueuedRow(row, text()));
    characters += text().length();
  }

  /** The row that was given last, as the file has it. */
  String text() {
    currentText = currentText == null ? source.lastText() : currentText;
    return currentText;
  }

  /** The row so many places after the next one. Null past the end, or if it is too far ahead. */
  @Nullable GridRow peek(int index) throws IOException {
    while (!ended
        && ahead.size() <= index + footerRows
        && (index == 0 || characters < MOST_CHARACTERS)) {
      currentText = text();
      GridRow row = source.next();
      ended = row == null;
      if (row != null) {
        ahead.add(new QueuedRow(row, source.lastText()));
        characters += ahead.get(ahead.size() - 1).text.length();
      }
    }
    return index + footerRows < ahead.size() ? ahead.get(index).row : null;
  }

  /** Whether the file has just so many more rows. */
  boolean endsAfter(int rows) throws IOException {
    return peek(rows) == null && ended;
  }

  /** Up to so many of the next rows. */
  List<GridRow> peekAll(int most) throws IOException {
    List<GridRow> rows = new ArrayList<>();
    for (GridRow row = peek(0); row != null && rows.size() < most; row = peek(rows.size())) {
      rows.add(row);
    }
    return rows;
  }
}
