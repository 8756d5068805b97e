package io.lading.table;

import io.lading.schema.column.TypedBatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.InternalData;
import org.apache.iceberg.Schema;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.FileAppender;

/** Holds rows on the local disk, in buckets. All rows of a partition are in the same bucket. */
final class PartitionSpill {
  private static final int BUCKETS = 32;

  /** Takes the rows back. */
  interface BatchSink {
    void write(TypedBatch rows) throws IOException;
  }

  private final Schema schema;
  private final int salt;
  private final Path folder;
  private final TreeMap<Integer, FileAppender<StructLike>> buckets = new TreeMap<>();

  /**
   * @param salt differs from that of the spill whose rows these are, so that they spread again
   */
  PartitionSpill(Schema schema, int salt) throws IOException {
    this.schema = schema;
    this.salt = salt;
    this.folder = Files.createTempDirectory("lading-spill");
  }

  void write(int partitionHash, StructLike row) throws IOException {
    int bucket =
        Math.floorMod(
            Long.hashCode((partitionHash ^ (long) salt << 32) * 0x9E3779B97F4A7C15L) >> 8, BUCKETS);
    FileAppender<StructLike> appender = buckets.get(bucket);
    if (appender == null) {
      appender =
          InternalData.write(
                  FileFormat.AVRO, org.apache.iceberg.Files.localOutput(file(bucket).toFile()))
              .schema(schema)
              .set(TableProperties.AVRO_COMPRESSION, "snappy")
              .build();
      buckets.put(bucket, appender);
    }
    appender.add(row);
  }

  /** Hands over one bucket's rows, and says whether there was one left. */
  boolean readNext(BatchSink sink) throws IOException {
    Map.Entry<Integer, FileAppender<StructLike>> bucket = buckets.pollFirstEntry();
    if (bucket == null) {
      return false;
    }
    bucket.getValue().close();
    Path file = file(bucket.getKey());
    try (CloseableIterable<StructLike> rows =
        InternalData.read(FileFormat.AVRO, SyncedLocalFiles.input(file.toString()))
            .project(schema)
            .build()) {
      for (Iterator<StructLike> each = rows.iterator(); each.hasNext(); ) {
        sink.write(TypedBatch.ofNextRows(schema, each));
      }
    }
    Files.delete(file);
    return true;
  }

  void close() {
    buckets.values().forEach(IOUtils::closeQuietly);
    FileUtils.deleteQuietly(folder.toFile());
  }

  private Path file(int bucket) {
    return folder.toAbsolutePath().resolve(bucket + ".avro");
  }
}
