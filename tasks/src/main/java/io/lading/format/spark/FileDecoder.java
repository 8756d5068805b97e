package io.lading.format.spark;

import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A library's reader for one local file. Whatever it throws counts as a fault of the file. */
interface FileDecoder extends Closeable {
  /** Opens a decoder. */
  interface Factory {
    FileDecoder open(Path file, DeclaredValueConverter conversion) throws IOException;
  }

  /** The file's columns, each with a sample value. */
  RecordFields prototype();

  /** The next record, numbered by the conversion; null at the end. */
  @Nullable ReaderItem next() throws IOException;
}
