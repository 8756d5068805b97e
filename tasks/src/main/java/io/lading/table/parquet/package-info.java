/**
 * Writes batches of columns as a Parquet file. It encodes the pages itself, and parquet-java writes
 * their headers, the indexes and the footer. That is the copy inside Iceberg's jar, so that Iceberg
 * can take a data file's metrics from the footer. It may use {@code schema.column}.
 */
package io.lading.table.parquet;
