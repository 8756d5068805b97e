package io.lading.format.text;

import io.lading.format.RecordBatch;

/**
 * Parses the records in a block of text into columns. It takes only records that are whole and
 * regular, and leaves the first other one to its reader. Thread-safe.
 */
public interface BlockParser {
  /**
   * What was taken from the start of a block.
   *
   * @param length the bytes up to the end of the last record that was taken
   * @param lineBreaks those within that length
   * @param recordLines how many lines have a part of such a record
   * @param refused whether the next record is one for the reader, however much text follows
   * @param replacedLine how many lines come before the first with a replaced character, or -1
   */
  record Progress(int length, int lineBreaks, int recordLines, boolean refused, int replacedLine) {}

  /**
   * Parses the batch's text from an index to its end, which is followed by zeros. It may change
   * that text.
   *
   * @param line the line that the block starts on
   */
  Progress parse(RecordBatch batch, int from, long line);

  /**
   * Guesses where the last whole record ends, in text that starts where a record ended. A wrong
   * guess only costs time.
   *
   * @return {@code to} if it has no guess
   */
  int lastBoundary(byte[] text, int from, int to);
}
