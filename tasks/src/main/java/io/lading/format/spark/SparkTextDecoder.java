package io.lading.format.spark;

import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.apache.spark.paths.SparkPath;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.collection.immutable.Map$;
import scala.jdk.javaapi.CollectionConverters;

/**
 * JSON, CSV and XML through Spark's file formats. Inference and reading both run in the caller's
 * thread, so that each file has its own count and its own failure, and costs no job.
 */
final class SparkTextDecoder implements FileDecoder {
  /**
   * What to ask of Spark.
   *
   * @param text what a string of this format stands for
   * @param records how many there must be, where that is known
   */
  record Request(
      FileFormat format,
      Map<String, String> options,
      Function<String, @Nullable Object> text,
      SparkRowConverters.FileType origin,
      OptionalLong records) {}

  private static final String RAW = "_lading_corrupt_record";

  private static final StructType RAW_AND_SPARE =
      new StructType().add(RAW, DataTypes.StringType).add("_lading_spare", DataTypes.StringType);

  private final Request request;
  private final DeclaredValueConverter conversion;
  private final boolean quarantines;
  private final SparkRowConverters.StructConverter columns;
  private final int rawIndex;
  private final Iterator<InternalRow> rows;

  SparkTextDecoder(
      SparkSession session,
      Path file,
      Request request,
      DeclaredValueConverter conversion,
      boolean quarantines)
      throws IOException {
    this.request = request;
    this.conversion = conversion;
    this.quarantines = quarantines;
    Map<String, String> settings = new HashMap<>(request.options);
    settings.put("mode", "PERMISSIVE");
    settings.put("columnnameofcorruptrecord", RAW);
    settings.putIfAbsent("timezone", "UTC");
    var options = Map$.MODULE$.from(CollectionConverters.asScala(settings));
    StructType inferred = SparkSchemaInference.infer(session, request.format, file, options);
    StructType type =
        new StructType(
            Arrays.stream(inferred.fields())
                .filter(field -> !field.name().equals(RAW))
                .toArray(StructField[]::new));
    this.columns = new SparkRowConverters(conversion, request.text).row(type, request.origin);
    this.rawIndex = type.size();
    // Spark refuses to read the raw text alone, which is all that a file of bad records has.
    StructType withRaw = type.isEmpty() ? RAW_AND_SPARE : type.add(RAW, DataTypes.StringType);
    PartitionedFile whole = whole(file);
    this.rows =
        session.withActive(
            () ->
                request
                    .format
                    .buildReader(
                        session,
                        withRaw,
                        new StructType(),
                        withRaw,
                        CollectionConverters.asScala(List.<Filter>of()).toSeq(),
                        options,
                        HadoopLocalFiles.settings())
                    .apply(whole));
  }

  /** The file as one split. */
  static PartitionedFile whole(Path file) throws IOException {
    long size = Files.size(file);
    return new PartitionedFile(
        InternalRow.empty(),
        SparkPath.fromUri(file.toUri()),
        0,
        size,
        new String[0],
        0,
        size,
        Map$.MODULE$.empty());
  }

  @Override
  public RecordFields prototype() {
    return columns.sample();
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    long number = conversion.record();
    if (!rows.hasNext()) {
      if (number - 1 < request.records.orElse(0)) {
        throw new IOException(
            "Spark found %s of its %s records".formatted(number - 1, request.records.getAsLong()));
      }
      return null;
    }
    InternalRow row = rows.next();
    if (row.isNullAt(rawIndex)) {
      return new Row(columns.read(row), number);
    }
    String raw = row.getString(rawIndex);
    if (quarantines) {
      return new BadRecord(number, raw, "Spark's reader found the record malformed.");
    }
    throw new BadFileException(
        BadFileException.BadFileKind.CORRUPT,
        "record %s: Spark's reader found it malformed. Fix the file or format.options, or set"
                .formatted(number)
            + " format.bad_records: quarantine.");
  }

  /** Spark's iterator closes its file when it is exhausted, and else when it is collected. */
  @Override
  public void close() {}
}
