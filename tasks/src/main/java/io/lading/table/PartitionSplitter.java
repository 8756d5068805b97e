package io.lading.table;

import io.lading.schema.column.TypedBatch;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;

/** Finds the partition of each row of a batch. */
final class PartitionSplitter {
  private final PartitionKey key;

  PartitionSplitter(PartitionSpec spec, Schema schema) {
    this.key = new PartitionKey(spec, schema);
  }

  /** The numbers of each partition's rows, in the order in which the partitions appear. */
  Map<PartitionKey, int[]> split(TypedBatch batch) {
    Map<PartitionKey, IntStream.Builder> found = new LinkedHashMap<>();
    PartitionKey lastKey = null;
    IntStream.Builder lastRows = IntStream.builder();
    for (int row = 0; row < batch.size(); row++) {
      key.partition(batch.row(row));
      if (!key.equals(lastKey)) {
        lastKey = key.copy();
        lastRows = found.computeIfAbsent(lastKey, unused -> IntStream.builder());
      }
      lastRows.add(row);
    }
    Map<PartitionKey, int[]> rows = new LinkedHashMap<>();
    found.forEach((partition, numbers) -> rows.put(partition, numbers.build().toArray()));
    return rows;
  }
}
