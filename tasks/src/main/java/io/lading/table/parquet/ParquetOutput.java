package io.lading.table.parquet;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.iceberg.shaded.org.apache.parquet.io.OutputFile;
import org.apache.iceberg.shaded.org.apache.parquet.io.PositionOutputStream;

/** One of Iceberg's output files, as parquet-java wants it. */
record ParquetOutput(org.apache.iceberg.io.OutputFile file) implements OutputFile {
  private static final int BUFFER_SIZE = 64 << 10;

  @Override
  public PositionOutputStream create(long blockSizeHint) {
    return counting(file.create());
  }

  @Override
  public PositionOutputStream createOrOverwrite(long blockSizeHint) {
    return counting(file.createOrOverwrite());
  }

  @Override
  public boolean supportsBlockSize() {
    return false;
  }

  @Override
  public long defaultBlockSize() {
    return 0;
  }

  private static PositionOutputStream counting(OutputStream stream) {
    // Headers and footers come a few bytes at a time.
    OutputStream out = new BufferedOutputStream(stream, BUFFER_SIZE);
    return new PositionOutputStream() {
      private long position;

      @Override
      public long getPos() {
        return position;
      }

      @Override
      public void write(int value) throws IOException {
        out.write(value);
        position++;
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
        position += length;
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }
}
