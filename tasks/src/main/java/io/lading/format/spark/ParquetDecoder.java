package io.lading.format.spark;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lading.format.DeclaredText;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.format.bytes.ExpansionLimit;
import io.lading.format.bytes.FileSignature;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetInputFormat;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.parquet.ParquetColumn;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Parquet through Spark's readers, which need no session and no job. */
final class ParquetDecoder implements FileDecoder {
  private static final Map<String, String> SETTINGS =
      Map.of(
          ParquetInputFormat.READ_SUPPORT_CLASS,
          ParquetReadSupport.class.getName(),
          ParquetInputFormat.PAGE_VERIFY_CHECKSUM_ENABLED,
          "true",
          "spark.sql.caseSensitive",
          "true",
          "spark.sql.parquet.binaryAsString",
          "false",
          "spark.sql.parquet.int96AsTimestamp",
          "true",
          "spark.sql.parquet.inferTimestampNTZ.enabled",
          "true",
          "spark.sql.legacy.parquet.nanosAsLong",
          "false");

  private final DeclaredValueConverter conversion;
  private final SparkRowConverters.StructConverter columns;
  private final ParquetRowGroups reader;
  private final boolean oldLz4;

  private ParquetDecoder(
      DeclaredValueConverter conversion,
      SparkRowConverters.StructConverter columns,
      ParquetRowGroups reader,
      boolean oldLz4) {
    this.conversion = conversion;
    this.columns = columns;
    this.reader = reader;
    this.oldLz4 = oldLz4;
  }

  static FileDecoder open(Path path, DeclaredValueConverter conversion, int maxRatio)
      throws IOException {
    Configuration settings = HadoopLocalFiles.settings();
    SETTINGS.forEach(settings::set);
    HadoopInputFile file = HadoopInputFile.fromPath(HadoopLocalFiles.path(path), settings);
    ParquetMetadata footer = readFooter(file);
    int batchSize = checkSizes(footer, file.getLength(), maxRatio);
    FileMetaData about = footer.getFileMetaData();
    Map<String, String> metadata = about.getKeyValueMetaData();
    ParquetSpecialTypes types =
        new ParquetSpecialTypes(
            about.getSchema(), conversion, FileCalendar.ofInt96(metadata).micros());
    MessageType schema = types.forSpark();
    ParquetColumn root =
        new ParquetToSparkSchemaConverter(settings).convertParquetColumn(schema, Option.empty());
    StructType type = (StructType) root.sparkType();
    SparkRowConverters.StructConverter columns =
        new SparkRowConverters(conversion, DeclaredText::new).row(type, types.origin(root));
    settings.set(ParquetReadSupport.SPARK_ROW_REQUESTED_SCHEMA(), type.json());

    FileMetaData bare = new FileMetaData(schema, metadata, about.getCreatedBy());
    boolean oldLz4 =
        footer.getBlocks().stream()
            .flatMap(group -> group.getColumns().stream())
            .anyMatch(chunk -> chunk.getCodec() == CompressionCodecName.LZ4);
    return new ParquetDecoder(
        conversion,
        columns,
        new ParquetRowGroups(file, bare, footer.getBlocks(), batchSize),
        oldLz4);
  }

  private static ParquetMetadata readFooter(HadoopInputFile file) throws IOException {
    try (SeekableInputStream stream = file.newStream()) {
      byte[] magic = new byte[4];
      stream.seek(file.getLength() - magic.length);
      stream.readFully(magic);
      if (file.getLength() == magic.length || !new String(magic, US_ASCII).equals("PAR1")) {
        throw new EOFException();
      }
      return ParquetFileReader.readFooter(
          file, HadoopReadOptions.builder(file.getConfiguration()).build(), stream);
    }
  }

  /** Refuses what cannot be decoded, and gives the number of rows to decode at a time. */
  private static int checkSizes(ParquetMetadata footer, long size, int maxRatio) {
    long expanded = 0;
    long rows = 0;
    for (BlockMetaData group : footer.getBlocks()) {
      rows += group.getRowCount();
      for (ColumnChunkMetaData chunk : group.getColumns()) {
        if (chunk.isEncrypted()) {
          throw FileSignature.unsupported("an encrypted Parquet file", "Decrypt it first.");
        }
        CompressionCodecName codec = chunk.getCodec();
        if (codec == CompressionCodecName.BROTLI || codec == CompressionCodecName.LZO) {
          throw FileSignature.unsupported(
              "Parquet compressed with " + codec, "Write it with snappy, gzip or zstd.");
        }
        expanded += chunk.getTotalUncompressedSize();
      }
    }
    ExpansionLimit.check(size, expanded, maxRatio);
    return BatchSizeLimit.rows(
        rows, expanded, footer.getFileMetaData().getSchema().getPaths().size());
  }

  @Override
  public RecordFields prototype() {
    return columns.sample();
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    InternalRow row;
    try {
      row = reader.next();
    } catch (IOException | RuntimeException e) {
      if (oldLz4) {
        throw FileSignature.unsupported(
            "Parquet in the deprecated LZ4 codec, damaged or without Hadoop's framing",
            "Write it with LZ4_RAW, snappy or zstd.");
      }
      throw e;
    }
    return row == null ? null : new Row(columns.read(row), conversion.record());
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
