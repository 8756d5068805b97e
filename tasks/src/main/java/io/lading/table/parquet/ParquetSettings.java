package io.lading.table.parquet;

import java.util.Map;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.util.PropertyUtil;

/** A table's properties for Parquet files, with Iceberg's defaults. */
public final class ParquetSettings {
  private final Map<String, String> properties;
  final long rowGroupSize;
  final int pageSize;
  final int pageRowLimit;
  final int dictionarySize;
  final boolean writesVersion2Pages;
  final PageCompressor compressor;

  public ParquetSettings(Map<String, String> properties) {
    this.properties = properties;
    this.rowGroupSize =
        positive(
            TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES,
            TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES_DEFAULT);
    this.pageSize =
        positive(
            TableProperties.PARQUET_PAGE_SIZE_BYTES,
            TableProperties.PARQUET_PAGE_SIZE_BYTES_DEFAULT);
    this.pageRowLimit =
        positive(
            TableProperties.PARQUET_PAGE_ROW_LIMIT, TableProperties.PARQUET_PAGE_ROW_LIMIT_DEFAULT);
    this.dictionarySize =
        positive(
            TableProperties.PARQUET_DICT_SIZE_BYTES,
            TableProperties.PARQUET_DICT_SIZE_BYTES_DEFAULT);
    this.writesVersion2Pages =
        "v2".equalsIgnoreCase(properties.get(TableProperties.PARQUET_PAGE_VERSION));
    this.compressor = PageCompressor.of(properties);
  }

  private int positive(String key, int otherwise) {
    int value = PropertyUtil.propertyAsInt(properties, key, otherwise);
    if (value <= 0) {
      throw new IllegalArgumentException(
          "Invalid table property %s: %s. It must be above 0.".formatted(key, value));
    }
    return value;
  }

  /** Columns are named by their path in the Iceberg schema. */
  boolean hasStatistics(String column) {
    return PropertyUtil.propertyAsBoolean(
        properties, TableProperties.PARQUET_COLUMN_STATS_ENABLED_PREFIX + column, true);
  }

  boolean hasDictionary(String column) {
    return PropertyUtil.propertyAsBoolean(
        properties,
        TableProperties.PARQUET_DICT_ENCODING_ENABLED_COLUMN_PREFIX + column,
        PropertyUtil.propertyAsBoolean(properties, "parquet.enable.dictionary", true));
  }

  boolean hasBloomFilter(String column) {
    return PropertyUtil.propertyAsBoolean(
        properties, TableProperties.PARQUET_BLOOM_FILTER_COLUMN_ENABLED_PREFIX + column, false);
  }

  Map<String, String> properties() {
    return properties;
  }
}
