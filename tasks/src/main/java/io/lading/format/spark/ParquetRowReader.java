package io.lading.format.spark;

import io.lading.LadingException;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.api.InitContext;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.MessageColumnIO;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.execution.datasources.parquet.VectorizedParquetRecordReader;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The rows of a footer's row groups, from whichever of Spark's two readers can decode them. */
interface ParquetRowReader extends Closeable {
  /** The next row, which holds until the one after; null at the end. */
  @Nullable InternalRow next() throws IOException;

  /** Takes over the stream. The file's settings name the schema to read. */
  static ParquetRowReader open(
      HadoopInputFile file, SeekableInputStream stream, ParquetMetadata footer, int batchSize)
      throws IOException {
    boolean vectorizable =
        footer.getBlocks().stream()
            .flatMap(group -> group.getColumns().stream())
            .allMatch(ParquetRowReader::isVectorizable);
    return vectorizable
        ? new Vectorized(file, stream, footer, batchSize)
        : new OneByOne(file, stream, footer);
  }

  private static boolean isVectorizable(ColumnChunkMetaData chunk) {
    PrimitiveType type = chunk.getPrimitiveType();
    boolean binaryDecimal =
        type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.BINARY
            && type.getLogicalTypeAnnotation() instanceof DecimalLogicalTypeAnnotation;
    return !binaryDecimal && !chunk.getEncodings().contains(Encoding.BYTE_STREAM_SPLIT);
  }

  /** The faster reader. */
  final class Vectorized implements ParquetRowReader {
    private final VectorizedParquetRecordReader reader;

    private Vectorized(
        HadoopInputFile file, SeekableInputStream stream, ParquetMetadata footer, int batchSize)
        throws IOException {
      FileCalendar calendar = FileCalendar.of(footer.getFileMetaData().getKeyValueMetaData());
      String mode = calendar.mode();
      String zone = calendar.zone();
      reader = new VectorizedParquetRecordReader(null, mode, zone, mode, zone, false, batchSize);
      try {
        reader.initialize(
            new FileSplit(file.getPath(), 0, file.getLength(), new String[0]),
            new TaskAttemptContextImpl(file.getConfiguration(), new TaskAttemptID()),
            Option.apply(file),
            Option.apply(stream),
            Option.apply(footer));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new LadingException("Interrupted while opening a Parquet file.", e);
      }
      reader.initBatch(new StructType(), InternalRow.empty());
    }

    @Override
    public @Nullable InternalRow next() throws IOException {
      return reader.nextKeyValue() ? (InternalRow) reader.getCurrentValue() : null;
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }

  /** The reader that knows every encoding. */
  final class OneByOne implements ParquetRowReader {
    private final ParquetFileReader groups;
    private final MessageColumnIO columns;
    private final RecordMaterializer<InternalRow> materializer;
    private @Nullable RecordReader<InternalRow> group;
    private long left;

    private OneByOne(HadoopInputFile file, SeekableInputStream stream, ParquetMetadata footer)
        throws IOException {
      Configuration settings = file.getConfiguration();
      FileMetaData about = footer.getFileMetaData();
      MessageType schema = about.getSchema();
      var rebase = FileCalendar.of(about.getKeyValueMetaData()).forSpark();
      ParquetReadSupport support = new ParquetReadSupport(Option.empty(), false, rebase, rebase);
      // This reader takes the setting from the thread, and without it loses one of "id" and "Id".
      SQLConf caseSensitive = new SQLConf();
      caseSensitive.setConfString("spark.sql.caseSensitive", "true");
      materializer =
          SQLConf.withExistingConf(
              caseSensitive,
              () ->
                  support.prepareForRead(
                      settings,
                      Map.of(),
                      schema,
                      support.init(new InitContext(settings, Map.of(), schema))));
      columns = new ColumnIOFactory(about.getCreatedBy()).getColumnIO(schema);
      groups =
          new ParquetFileReader(file, footer, HadoopReadOptions.builder(settings).build(), stream);
    }

    @Override
    public @Nullable InternalRow next() throws IOException {
      while (group == null || left == 0) {
        PageReadStore pages = groups.readNextRowGroup();
        if (pages == null) {
          return null;
        }
        left = pages.getRowCount();
        group = columns.getRecordReader(pages, materializer);
      }
      left--;
      return group.read();
    }

    @Override
    public void close() throws IOException {
      groups.close();
    }
  }
}
