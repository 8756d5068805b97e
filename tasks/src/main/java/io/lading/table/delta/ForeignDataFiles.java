package io.lading.table.delta;

import io.lading.table.DataFileWriter;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.shaded.org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.iceberg.shaded.org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.iceberg.shaded.org.apache.parquet.io.InputFile;
import org.apache.iceberg.shaded.org.apache.parquet.io.SeekableInputStream;

/**
 * Tells which of other writers' data files need Iceberg's metadata to be read correctly, as those
 * that {@code add_files} has imported may.
 */
public final class ForeignDataFiles {
  private ForeignDataFiles() {}

  /**
   * Whether a reader that has only the file and the field ids gets the rows that Iceberg's readers
   * get.
   */
  public static boolean readsAlike(Table table, FileScanTask task) throws IOException {
    if (DataFileWriter.tokenOf(task.file().location()).isPresent()) {
      return true;
    } else if (task.file().format() != FileFormat.PARQUET) {
      return false;
    }
    Set<Integer> ids = new HashSet<>();
    try (ParquetFileReader reader =
        ParquetFileReader.open(parquetInput(table.io().newInputFile(task.file())))) {
      return reader.getFileMetaData().getSchema().getFields().stream()
              .allMatch(field -> collectIds(field, ids))
          && ids.containsAll(task.spec().identitySourceIds());
    }
  }

  /** False if a field has none. The groups that wrap a list's elements need none. */
  private static boolean collectIds(
      org.apache.iceberg.shaded.org.apache.parquet.schema.Type field, Set<Integer> ids) {
    if (field.getId() != null) {
      ids.add(field.getId().intValue());
    }
    return field.isPrimitive()
        ? field.getId() != null
        : field.asGroupType().getFields().stream().allMatch(inner -> collectIds(inner, ids));
  }

  private static InputFile parquetInput(org.apache.iceberg.io.InputFile file) {
    return new InputFile() {
      @Override
      public long getLength() {
        return file.getLength();
      }

      @Override
      public SeekableInputStream newStream() {
        org.apache.iceberg.io.SeekableInputStream in = file.newStream();
        return new DelegatingSeekableInputStream(in) {
          @Override
          public long getPos() throws IOException {
            return in.getPos();
          }

          @Override
          public void seek(long position) throws IOException {
            in.seek(position);
          }
        };
      }
    };
  }
}
