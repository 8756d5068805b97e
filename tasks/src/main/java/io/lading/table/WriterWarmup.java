package io.lading.table;

import io.lading.SpareCores;
import io.lading.schema.column.TypedBatch;
import io.lading.table.parquet.ColumnarParquetWriter;
import io.lading.table.parquet.ParquetSettings;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.inmemory.InMemoryCatalog;
import org.apache.iceberg.inmemory.InMemoryOutputFile;

/** Initialises what writes and commits data files, by doing that once in memory. */
public final class WriterWarmup {
  private WriterWarmup() {}

  public static void write() throws IOException {
    Schema schema = RejectsTable.COLUMNS.schema();
    ColumnarParquetWriter rows =
        new ColumnarParquetWriter(
            schema,
            new InMemoryOutputFile(),
            new ParquetSettings(Map.of(TableProperties.PARQUET_COMPRESSION, "zstd")),
            Long.MAX_VALUE,
            SpareCores.NONE);
    rows.write(
        TypedBatch.ofNextRows(
            schema, List.of(RejectsTable.row("", Instant.EPOCH, 1, "", "")).iterator()),
        null);
    ColumnarParquetWriter.WrittenFile written = rows.finish(MetricsConfig.getDefault());
    try (InMemoryCatalog catalog = new InMemoryCatalog()) {
      catalog.initialize("warmup", Map.of());
      catalog.createNamespace(Namespace.of("a"));
      catalog
          .createTable(TableIdentifier.of("a", "a"), schema)
          .newFastAppend()
          .appendFile(
              DataFiles.builder(PartitionSpec.unpartitioned())
                  .withPath("a.parquet")
                  .withFileSizeInBytes(written.size())
                  .withMetrics(written.metrics())
                  .build())
          .commit();
    }
  }
}
