package io.lading.format.grid;

import io.lading.format.LineCounts;
import io.lading.format.RecordBatch;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Splits a file into rows of cells. It knows nothing of titles, headers or notes. */
public interface GridSource extends Closeable {
  /** The next row that is not empty, or null at the end. The source counts the lines it skips. */
  @Nullable GridRow next() throws IOException;

  /**
   * Puts the plain rows that are next, if any, straight into a batch, and counts their lines.
   *
   * @param open takes the rows. If it is empty, the batch that is returned may be another.
   */
  default RecordBatch readPlainRows(PlainRows plain, RecordBatch open) throws IOException {
    return open;
  }

  /** The last row as the file has it, for the rejects table. */
  String lastText();

  /** Tells the source what the rows from here on should look like. */
  default void expect(GridLayout layout) {}

  /** Whether a cell's place is given by its position, so that no value can slip into the next. */
  boolean hasFixedColumns();

  LineCounts counts();

  /** The number of lines in the file, once it has ended. */
  long totalLines();

  long position();

  Optional<Character> delimiter();

  /** What was detected, with the detail after the format's name. */
  String description(String detail);

  List<String> warnings();
}
