package io.lading.format.csv;

import io.lading.ArraySpan;
import io.lading.format.RecordBatch;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.format.csv.CsvRecordSplitter.SplitResult;
import io.lading.format.grid.PlainRows;
import io.lading.format.text.BlockParser;

/** Parses a run of rows that are data beyond doubt, and that have nothing to warn about. */
final class CsvBlockParser implements BlockParser {
  /**
   * How cells are read, and what the source still has to look at itself.
   *
   * @param watchesBackslashes whether their meaning is not settled yet
   * @param watchesQuotes whether a cell that starts with a quote needs a warning
   * @param watchesBreaks whether a line break in quotes may come from two stray quotes
   */
  record CellRules(
      CsvDialect dialect,
      boolean quotedEmptyIsNull,
      boolean readsNullMarks,
      boolean watchesBackslashes,
      boolean watchesQuotes,
      boolean watchesBreaks) {}

  private static final long NULL = ArraySpan.of(0, 0);

  private final CellRules rules;
  private final PlainRows plain;

  CsvBlockParser(CellRules rules, PlainRows plain) {
    this.rules = rules;
    this.plain = plain;
  }

  @Override
  public Progress parse(RecordBatch batch, int from, long line) {
    ValueColumn records = batch.records();
    byte[] text = records.text().array();
    int end = records.text().size();
    // The splitter wants to see the byte after a line break. After a CR, that could be an LF.
    int limit = end > from && text[end - 1] == '\n' ? end + 1 : end;
    CsvRecordSplitter splitter = new CsvRecordSplitter(rules.dialect);
    long[] cells = {};
    KeyList keys = null;
    int at = from;
    int lines = 0;
    while (at < end) {
      SplitResult result = splitter.split(text, at, limit, false);
      cells = cells.length < splitter.cells().size() ? new long[splitter.cells().size()] : cells;
      if (result != SplitResult.RECORD || !readCells(splitter, text, cells)) {
        return new Progress(at - from, lines, lines, result != SplitResult.NEEDS_MORE, -1);
      }
      keys = keys == null ? records.objects().withKeys(plain.keys()) : keys;
      records.storage().reached(at, end);
      addCells(keys, cells, records.size());
      batch.endRecord(keys, line + lines);
      lines += splitter.lines();
      at = splitter.next();
    }
    return new Progress(at - from, lines, lines, false, -1);
  }

  /** False if the row is one for the source. */
  private boolean readCells(CsvRecordSplitter splitter, byte[] text, long[] cells) {
    CsvCells found = splitter.cells();
    int width = found.size();
    boolean marked = splitter.hasBackslash() && rules.readsNullMarks;
    if ((splitter.hasBackslash() && rules.watchesBackslashes) || found.isBlank()) {
      return false;
    }
    for (int i = 0; i < width; i++) {
      long cell = marked && found.isNullMark(i) ? NULL : found.unescapeInPlace(i);
      boolean isText =
          ArraySpan.length(cell) > 0 || (found.isQuoted(i) && !rules.quotedEmptyIsNull);
      cells[i] = isText ? cell : NULL;
    }
    return !needsCloserLook(splitter, text, cells) && plain.include(text, cells, width);
  }

  private boolean needsCloserLook(CsvRecordSplitter splitter, byte[] text, long[] cells) {
    boolean hasBreaks = rules.watchesBreaks && splitter.lines() > 1;
    for (int i = 0; (hasBreaks || rules.watchesQuotes) && i < splitter.cells().size(); i++) {
      if ((rules.watchesQuotes
              && ArraySpan.length(cells[i]) > 0
              && text[ArraySpan.start(cells[i])] == '"')
          || (hasBreaks && hasBreakAndDelimiter(text, cells[i]))) {
        return true;
      }
    }
    return false;
  }

  private boolean hasBreakAndDelimiter(byte[] text, long cell) {
    char delimiter = rules.dialect.delimiter().charAt(0);
    boolean hasBreak = false;
    boolean hasDelimiter = delimiter > 127;
    for (int at = ArraySpan.start(cell); at < ArraySpan.end(cell); at++) {
      hasBreak |= text[at] == '\n' || text[at] == '\r';
      hasDelimiter |= text[at] == delimiter;
    }
    return hasBreak && hasDelimiter;
  }

  private static void addCells(KeyList keys, long[] cells, int record) {
    for (int i = 0; i < keys.size(); i++) {
      if (cells[i] != NULL) {
        keys.member(i).values().add(record, ValueTag.CELL, cells[i]);
      }
    }
  }

  @Override
  public int lastBoundary(byte[] text, int from, int to) {
    for (int at = to; at > from; at--) {
      if (text[at - 1] == '\n') {
        return at;
      }
    }
    return to;
  }
}
