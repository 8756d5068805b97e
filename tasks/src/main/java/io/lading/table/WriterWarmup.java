package io.lading.table;

import io.lading.SpareCores;
import io.lading.schema.column.TypedBatch;
import io.lading.table.parquet.ColumnarParquetWriter;
import io.lading.table.parquet.ParquetSettings;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.inmemory.InMemoryOutputFile;

/**
 * Initialises Iceberg's writers in the background, because that is a large part of a short run's
 * time.
 */
public final class WriterWarmup {
  private WriterWarmup() {}

  /** Returns at once. It touches nothing but memory. */
  public static void start() {
    Thread thread = new Thread(WriterWarmup::write, "lading-warmup");
    thread.setDaemon(true);
    thread.start();
  }

  private static void write() {
    try {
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
      rows.finish(MetricsConfig.getDefault());
      ManifestFiles.write(2, PartitionSpec.unpartitioned(), new InMemoryOutputFile(), 1L).close();
    } catch (IOException | RuntimeException | LinkageError e) {
      // A real write meets it again, and says so.
    }
  }
}
