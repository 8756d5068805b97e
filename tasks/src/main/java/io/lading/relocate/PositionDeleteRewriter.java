package io.lading.relocate;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.Files;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.deletes.PositionDelete;
import org.apache.iceberg.deletes.PositionDeleteWriter;
import org.apache.iceberg.encryption.EncryptedFiles;
import org.apache.iceberg.formats.FormatModelRegistry;
import org.apache.iceberg.formats.ReadBuilder;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.DeleteSchemaUtil;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.puffin.Blob;
import org.apache.iceberg.puffin.BlobMetadata;
import org.apache.iceberg.puffin.Puffin;
import org.apache.iceberg.puffin.PuffinReader;
import org.apache.iceberg.puffin.PuffinWriter;
import org.apache.iceberg.util.Pair;

/** Copies a file of position deletes, with new paths for the data files that it names. */
final class PositionDeleteRewriter {
  private PositionDeleteRewriter() {}

  static void copy(Path file, FileFormat format, Path target, FolderMapping mapping)
      throws IOException {
    InputFile input = Files.localInput(file.toFile());
    OutputFile output = Files.localOutput(target.toFile());
    if (format == FileFormat.PUFFIN) {
      copyDeletionVectors(input, output, mapping);
      return;
    }
    ReadBuilder<Record, ?> reader = FormatModelRegistry.readBuilder(format, Record.class, input);
    // The manifest keeps the partition, so the writer needs none.
    try (CloseableIterable<Record> deletes =
            reader.project(DeleteSchemaUtil.pathPosSchema()).build();
        PositionDeleteWriter<Record> writer =
            FormatModelRegistry.<Record>positionDeleteWriteBuilder(
                    format, EncryptedFiles.plainAsEncryptedOutput(output))
                .spec(PartitionSpec.unpartitioned())
                .build()) {
      PositionDelete<Record> moved = PositionDelete.create();
      for (Record delete : deletes) {
        writer.write(
            moved.set(mapping.apply(delete.get(0, String.class)), delete.get(1, Long.class)));
      }
    }
  }

  /** Only the footer names data files, so each vector keeps the offset that its manifest has. */
  private static void copyDeletionVectors(InputFile input, OutputFile output, FolderMapping mapping)
      throws IOException {
    try (PuffinReader reader = Puffin.read(input).build();
        PuffinWriter writer = Puffin.write(output).build()) {
      for (Pair<BlobMetadata, ByteBuffer> blob : reader.readAll(reader.fileMetadata().blobs())) {
        BlobMetadata vector = blob.first();
        Map<String, String> properties = new HashMap<>(vector.properties());
        properties.replaceAll((key, value) -> mapping.apply(value));
        writer.add(
            new Blob(
                vector.type(),
                vector.inputFields(),
                vector.snapshotId(),
                vector.sequenceNumber(),
                blob.second(),
                null,
                properties));
      }
    }
  }
}
