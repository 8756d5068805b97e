package io.lading.format.json;

import io.lading.format.ReadLimits;
import io.lading.format.RecordBatch;
import io.lading.format.text.BlockParser;
import java.util.Arrays;

/** Parses a run of JSON objects that are records. */
final class JsonBlockParser implements BlockParser {
  /** The block starts where a record ended, and any number of records may follow. */
  static final int AFTER_RECORD = -1;

  /** How far a record's start is looked for, and how much of it tells it from an inner object. */
  private static final int LONGEST_GAP = 200;

  private static final int TELLING_BYTES = 6;

  private final boolean inArray;
  private final int startsAt;
  private final int maxValues;

  /**
   * @param inArray whether commas separate the records
   * @param startsAt how far into the block a single record is known to start, or {@link
   *     #AFTER_RECORD}
   */
  JsonBlockParser(boolean inArray, int startsAt, int maxRecordSize) {
    this.inArray = inArray;
    this.startsAt = startsAt;
    this.maxValues = maxRecordSize / ReadLimits.BYTES_PER_VALUE;
  }

  @Override
  public Progress parse(RecordBatch batch, int from, long line) {
    JsonScanner scanner = new JsonScanner(batch.records().text(), from, maxValues);
    boolean single = startsAt != AFTER_RECORD;
    if (single) {
      scanner.skipTo(from + startsAt);
    }
    int end = from;
    int breaks = 0;
    int recordLines = 0;
    int replacedLine = -1;
    boolean first = true;
    do {
      if ((inArray && !single && !scanner.skip(',')) || !scanner.isAt('{')) {
        break;
      }
      int startsOn = scanner.lineBreaks();
      if (!scanner.record(batch, line + startsOn)) {
        break;
      }
      recordLines += scanner.lineBreaks() - startsOn + (first || startsOn > breaks ? 1 : 0);
      replacedLine = replacedLine < 0 && scanner.hasReplaced() ? startsOn : replacedLine;
      end = scanner.position();
      breaks = scanner.lineBreaks();
      first = false;
    } while (!single);
    return new Progress(
        end - from, breaks, recordLines, (first || !single) && !scanner.isNearEnd(), replacedLine);
  }

  /** Looks for the same text between two records as the block starts with. */
  @Override
  public int lastBoundary(byte[] text, int from, int to) {
    int next = from;
    boolean breaksLine = false;
    while (next < Math.min(to, from + LONGEST_GAP) && text[next] != '{') {
      breaksLine |= text[next++] == '\n';
    }
    if (next == from && !inArray) {
      for (int at = to - 1; at > from + 2; at--) {
        if (text[at] == '{' && text[at - 1] == '\n') {
          return at - (text[at - 2] == '\r' ? 2 : 1);
        }
      }
    }
    int length = next + 1 - from + (breaksLine ? 0 : TELLING_BYTES);
    for (int at = to - length; at > from; at--) {
      if (text[at - 1] == '}' && Arrays.equals(text, at, at + length, text, from, from + length)) {
        return at;
      }
    }
    return to;
  }
}
