package io.lading.format.spark;

import io.lading.format.RecordReader;
import io.lading.format.bytes.DecompressedContent;
import io.lading.format.bytes.LocalFileCopy;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Opens the formats that carry their own schema: Parquet, ORC and Avro. */
public final class BinaryFormatReaders {
  private BinaryFormatReaders() {}

  public static RecordReader open(
      FormatSpec.Format type, DecompressedContent content, ReaderOptions options)
      throws IOException {
    return LocalCopyReader.open(
        LocalFileCopy.of(content),
        type.label(),
        Stream.concat(Stream.of(type.label()), content.layers().stream())
            .collect(Collectors.joining(", ")),
        (file, conversion) ->
            switch (type) {
              case PARQUET -> ParquetDecoder.open(file, conversion, options.maxCompressionRatio());
              case ORC -> OrcDecoder.open(file, conversion);
              default -> AvroDecoder.open(file, conversion, options);
            });
  }
}
