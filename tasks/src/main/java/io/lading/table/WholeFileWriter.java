package io.lading.table;

import java.io.IOException;
import java.io.OutputStream;
import java.util.UUID;
import org.apache.iceberg.io.FileIO;

/**
 * Writes a file of the warehouse so that it appears whole or not at all, for readers that find
 * files by their names.
 */
public final class WholeFileWriter {
  /** Writes a file's bytes, and leaves the stream open. */
  public interface FileContent {
    void writeTo(OutputStream out) throws IOException;
  }

  private WholeFileWriter() {}

  /** It replaces a file of that name. */
  public static void write(FileIO io, String location, FileContent content) throws IOException {
    if (SyncedLocalFiles.isLocal(location)) {
      String hidden =
          location.substring(0, location.lastIndexOf('/')) + "/." + UUID.randomUUID() + ".tmp";
      try {
        try (OutputStream out = SyncedLocalFiles.output(hidden).create()) {
          content.writeTo(out);
        }
        SyncedLocalFiles.rename(hidden, location);
      } finally {
        SyncedLocalFiles.delete(hidden);
      }
    } else {
      // Closing completes an upload, so a stream that has failed must stay open.
      OutputStream out = io.newOutputFile(location).createOrOverwrite();
      content.writeTo(out);
      out.close();
    }
  }
}
