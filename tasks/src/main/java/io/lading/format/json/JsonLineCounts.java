package io.lading.format.json;

import io.lading.format.BadRecord;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.ReaderItem;

/** Gives each line of a JSON file a role. A line with several records counts for the first. */
final class JsonLineCounts {
  private final LineCounts counts = new LineCounts();

  /** The last line that has a role. */
  private long counted;

  /**
   * @param reached the line that the reader is on after the item
   */
  void add(ReaderItem item, long reached) {
    countThrough(LineRole.BETWEEN_RECORDS, item.line() - 1);
    if (item instanceof BadRecord bad) {
      countThrough(LineRole.REJECTS, bad.line() + Math.max(0, bad.raw().lines().count() - 1));
    } else {
      countThrough(LineRole.ROWS, reached);
    }
  }

  /**
   * @param reached the line that the parser ended on, which is one past the last if a break ends it
   * @param total how many lines the file has, counted apart from the parser
   */
  void finish(long reached, long total) {
    countThrough(LineRole.BETWEEN_RECORDS, reached == total + 1 ? total : reached);
    counts.requireTotal(total);
  }

  LineCounts counts() {
    return counts;
  }

  private void countThrough(LineRole role, long line) {
    if (line > counted) {
      counts.add(role, counted + 1, line - counted);
      counted = line;
    }
  }
}
