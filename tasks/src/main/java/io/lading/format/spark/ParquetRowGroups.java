package io.lading.format.spark;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet file's rows. Each large row group has a reader of its own, because a reader keeps one
 * group in memory while it loads the next.
 */
final class ParquetRowGroups implements Closeable {
  private final HadoopInputFile file;
  private final FileMetaData about;
  private final BlockQueue<BlockMetaData> groups;
  private final int batchSize;
  private @Nullable ParquetRowReader reader;

  ParquetRowGroups(
      HadoopInputFile file, FileMetaData about, List<BlockMetaData> groups, int batchSize) {
    this.file = file;
    this.about = about;
    this.groups = new BlockQueue<>("a row group", groups, BlockMetaData::getCompressedSize);
    this.batchSize = batchSize;
  }

  /** The next row, which holds until the one after; null at the end. */
  @Nullable InternalRow next() throws IOException {
    while (true) {
      InternalRow row = reader == null ? null : reader.next();
      if (row != null || groups.isEmpty()) {
        return row;
      }
      closeReader();
      reader = open(new ParquetMetadata(about, groups.take()));
    }
  }

  private ParquetRowReader open(ParquetMetadata footer) throws IOException {
    SeekableInputStream stream = file.newStream();
    try {
      return ParquetRowReader.open(file, stream, footer, batchSize);
    } catch (IOException | RuntimeException e) {
      stream.close();
      throw e;
    }
  }

  private void closeReader() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }

  @Override
  public void close() throws IOException {
    try (groups) {
      closeReader();
    }
  }
}
