package io.lading.table.parquet;

import io.lading.ArraySpan;
import java.util.Map;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.shaded.org.apache.parquet.column.ColumnDescriptor;
import org.apache.iceberg.shaded.org.apache.parquet.column.values.bloomfilter.AdaptiveBlockSplitBloomFilter;
import org.apache.iceberg.shaded.org.apache.parquet.column.values.bloomfilter.BlockSplitBloomFilter;
import org.apache.iceberg.shaded.org.apache.parquet.column.values.bloomfilter.BloomFilter;
import org.apache.iceberg.shaded.org.apache.parquet.io.api.Binary;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.iceberg.util.PropertyUtil;

/** Fills the bloom filter of one column chunk. */
final class BloomFilterBuilder {
  private static final int ADAPTIVE_CANDIDATES = 5;

  private final PrimitiveTypeName type;
  private final BloomFilter filter;

  BloomFilterBuilder(Map<String, String> properties, String name, ColumnDescriptor column) {
    this.type = column.getPrimitiveType().getPrimitiveTypeName();
    int mostBytes =
        PropertyUtil.propertyAsInt(
            properties,
            TableProperties.PARQUET_BLOOM_FILTER_MAX_BYTES,
            TableProperties.PARQUET_BLOOM_FILTER_MAX_BYTES_DEFAULT);
    double falsePositives =
        PropertyUtil.propertyAsDouble(
            properties,
            TableProperties.PARQUET_BLOOM_FILTER_COLUMN_FPP_PREFIX + name,
            TableProperties.PARQUET_BLOOM_FILTER_COLUMN_FPP_DEFAULT);
    Long distinct =
        PropertyUtil.propertyAsNullableLong(
            properties, TableProperties.PARQUET_BLOOM_FILTER_COLUMN_NDV_PREFIX + name);
    if (distinct != null) {
      int bits = BlockSplitBloomFilter.optimalNumOfBits(distinct, falsePositives);
      this.filter = new BlockSplitBloomFilter(bits / Byte.SIZE, mostBytes);
    } else if (PropertyUtil.propertyAsBoolean(
        properties, TableProperties.PARQUET_BLOOM_FILTER_ADAPTIVE_ENABLED, false)) {
      this.filter =
          new AdaptiveBlockSplitBloomFilter(mostBytes, ADAPTIVE_CANDIDATES, falsePositives, column);
    } else {
      this.filter = new BlockSplitBloomFilter(mostBytes, mostBytes);
    }
  }

  void add(long[] words, int count, byte[] text) {
    for (int i = 0; i < count; i++) {
      long word = words[i];
      filter.insertHash(
          switch (type) {
            case INT32 -> filter.hash((int) word);
            case INT64 -> filter.hash(word);
            case FLOAT -> filter.hash((float) Double.longBitsToDouble(word));
            case DOUBLE -> filter.hash(Double.longBitsToDouble(word));
            default ->
                filter.hash(
                    Binary.fromConstantByteArray(
                        text, ArraySpan.start(word), ArraySpan.length(word)));
          });
    }
  }

  BloomFilter filter() {
    return filter;
  }
}
