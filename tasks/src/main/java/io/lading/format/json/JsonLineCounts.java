package io.lading.format.json;

import io.lading.format.BadRecord;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;

/** Gives each line of a JSON file a role. A line with several records counts for the first. */
final class JsonLineCounts {
  private final LineCounts counts = new LineCounts();

  /** The last line that has a role. */
  private long counted;

  void addBad(BadRecord bad) {
    countThrough(LineRole.BETWEEN_RECORDS, bad.line() - 1);
    countThrough(LineRole.REJECTS, bad.line() + Math.max(0, bad.raw().lines().count() - 1));
  }

  /**
   * Counts a run of records.
   *
   * @param lines how many of the lines from the first to the last have a part of a record
   */
  void addRecords(long first, long last, long lines) {
    countThrough(LineRole.BETWEEN_RECORDS, first - 1);
    countThrough(LineRole.ROWS, first + lines - 1);
    countThrough(LineRole.BETWEEN_RECORDS, last);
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
