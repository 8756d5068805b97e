package io.lading.table;

import java.io.IOException;
import java.time.Instant;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.data.parquet.InternalWriter;
import org.apache.iceberg.inmemory.InMemoryOutputFile;
import org.apache.iceberg.io.FileAppender;
import org.apache.iceberg.parquet.Parquet;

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
    try (FileAppender<StructLike> rows =
        Parquet.write(new InMemoryOutputFile())
            .schema(RejectsTable.COLUMNS.schema())
            .set(TableProperties.PARQUET_COMPRESSION, "zstd")
            .createWriterFunc(InternalWriter::createWriter)
            .build()) {
      rows.add(RejectsTable.row("", Instant.EPOCH, 1, "", ""));
      ManifestFiles.write(2, PartitionSpec.unpartitioned(), new InMemoryOutputFile(), 1L).close();
    } catch (IOException | RuntimeException | LinkageError e) {
      // A real write meets it again, and says so.
    }
  }
}
