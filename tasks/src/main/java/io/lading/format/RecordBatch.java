package io.lading.format;

import io.lading.format.batch.BatchStorage;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Some consecutive records of one file, as columns, and the bad records among them. */
public final class RecordBatch {
  private static final long LEAST_FULL_MEMORY = 500_000;
  private static final long MOST_MEMORY = 4_000_000;

  private final BatchStorage storage = new BatchStorage();
  private final ValueColumn records = new ValueColumn(storage);
  private final List<BadRecord> bad = new ArrayList<>();
  private long[] lines = new long[16];
  private long lineOffset;
  private boolean isClosed;

  public static RecordBatch of(RecordFields record) {
    RecordBatch batch = new RecordBatch();
    batch.add(new Row(record, 0));
    return batch;
  }

  /** The records, each of which is an object. */
  public ValueColumn records() {
    return records;
  }

  public int size() {
    return records.size();
  }

  public List<BadRecord> bad() {
    return bad;
  }

  public boolean isEmpty() {
    return size() == 0 && bad.isEmpty();
  }

  /** A batch of many columns takes more records, to be worth the work that each column needs. */
  public boolean isFull() {
    return isClosed
        || memory() >= Math.min(MOST_MEMORY, LEAST_FULL_MEMORY + 4 * storage.columnOverhead());
  }

  /** Makes it count as full. */
  public void close() {
    isClosed = true;
  }

  /** Roughly how many bytes of the heap it takes. */
  public long memory() {
    return storage.memory();
  }

  /** Adds what a reader has found that does not fill the columns itself. */
  public void add(ReaderItem item) {
    if (item instanceof Row row) {
      endRecord(BoxedValues.addMembers(records, row.fields()), row.line());
    } else if (item instanceof BadRecord record) {
      bad.add(record);
      storage.countMemory(2L * (100 + record.raw().length() + record.reason().length()));
    }
  }

  /** Adds the record whose values have just been added to its members' columns. */
  public void endRecord(KeyList keys, long line) {
    int record = size();
    if (record == lines.length) {
      lines = Arrays.copyOf(lines, Math.max(2 * record, records.owners().length));
    }
    lines[record] = line - lineOffset;
    records.add(record, ValueTag.OBJECT, keys.word());
  }

  /** The line where a record starts, from 1. In a binary file, its number. */
  public long line(int record) {
    return lines[record] + lineOffset;
  }

  /** For records that were parsed before it was known which line they start on. */
  public void shiftLines(long by) {
    lineOffset += by;
  }

  /** One record as objects. */
  public RecordFields fields(int record) {
    return (RecordFields) BoxedValues.at(records, record);
  }

  /** The same records after a change that needs each of them whole. It is slow. */
  public RecordBatch map(UnaryOperator<RecordFields> change) {
    RecordBatch changed = new RecordBatch();
    for (int record = 0; record < size(); record++) {
      changed.add(new Row(change.apply(fields(record)), line(record)));
    }
    bad.forEach(changed::add);
    return changed;
  }
}
