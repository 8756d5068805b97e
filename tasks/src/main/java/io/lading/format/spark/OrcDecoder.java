package io.lading.format.spark;

import io.lading.format.DeclaredText;
import io.lading.format.ReadLimits;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.format.bytes.FileSignature;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ListColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MapColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.StructColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.UnionColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.BinaryColumnStatistics;
import org.apache.orc.ColumnStatistics;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.StringColumnStatistics;
import org.apache.orc.StripeInformation;
import org.apache.orc.TypeDescription;
import org.apache.orc.TypeDescription.Category;
import org.jspecify.annotations.Nullable;

/**
 * Reads ORC with the vectorized reader that Spark's own reader is built on. Spark's reader would
 * use this machine's time zone, drop nanoseconds silently, and refuse unions.
 */
final class OrcDecoder implements FileDecoder {
  private interface VectorGetter {
    @Nullable Object get(int row);
  }

  /** A converter that is bound to its vector, which the library refills for each batch. */
  private record VectorConverter(ColumnVector vector, Object sample, VectorGetter getter) {
    @Nullable Object read(int row) {
      int index = vector.isRepeating ? 0 : row;
      return vector.noNulls || !vector.isNull[index] ? getter.get(index) : null;
    }
  }

  private final DeclaredValueConverter conversion;
  private final Reader file;
  private final VectorizedRowBatch batch;
  private final String[] keys;
  private final VectorConverter[] columns;
  private final BlockQueue<StripeInformation> stripes;
  private @Nullable RecordReader rows;
  private int next;

  private OrcDecoder(Reader file, DeclaredValueConverter conversion) throws IOException {
    this.conversion = conversion;
    this.file = file;
    TypeDescription schema = file.getSchema();
    IntStream.range(0, schema.getMaximumId()).forEach(column -> conversion.admit(1));
    this.batch =
        schema.createRowBatch(
            BatchSizeLimit.rows(file.getNumberOfRows(), plainBytes(file), schema.getMaximumId()));
    boolean struct = schema.getCategory() == Category.STRUCT;
    this.keys = struct ? names(schema) : new String[] {"value"};
    this.columns =
        columns(struct ? schema.getChildren() : List.of(schema), batch.cols, keys, "", 1);
    this.stripes =
        new BlockQueue<>("a stripe", file.getStripes(), StripeInformation::getDataLength);
  }

  static FileDecoder open(Path path, DeclaredValueConverter conversion) throws IOException {
    checkWhole(path);
    Reader file =
        OrcFile.createReader(
            HadoopLocalFiles.path(path),
            OrcFile.readerOptions(HadoopLocalFiles.settings())
                .useUTCTimestamp(true)
                .convertToProlepticGregorian(true));
    try {
      if (file.getEncryptionVariants().length > 0) {
        throw FileSignature.unsupported("an encrypted ORC file", "Decrypt it first.");
      }
      return new OrcDecoder(file, conversion);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      file.close();
      throw e;
    }
  }

  /** A file ends with "ORC" and one more byte. Without them the library reads on into the data. */
  private static void checkWhole(Path path) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      byte[] tail = new byte[4];
      file.seek(Math.max(tail.length, file.length() - tail.length));
      file.readFully(tail);
      if (!FileSignature.has(tail, 0, OrcFile.MAGIC)) {
        throw new EOFException();
      }
    }
  }

  private static long plainBytes(Reader file) {
    long bytes = 0;
    for (ColumnStatistics column : file.getStatistics()) {
      if (column instanceof StringColumnStatistics strings) {
        bytes += strings.getSum();
      } else if (column instanceof BinaryColumnStatistics binaries) {
        bytes += binaries.getSum();
      } else {
        bytes += 8 * column.getNumberOfValues();
      }
    }
    return bytes;
  }

  private static String[] names(TypeDescription struct) {
    return struct.getFieldNames().toArray(String[]::new);
  }

  private VectorConverter[] columns(
      List<TypeDescription> types, ColumnVector[] vectors, String[] names, String path, int depth) {
    VectorConverter[] made = new VectorConverter[names.length];
    Arrays.setAll(
        made,
        i -> column(types.get(i), vectors[i], DeclaredValueConverter.path(path, names[i]), depth));
    return made;
  }

  private VectorConverter column(
      TypeDescription type, ColumnVector vector, String path, int depth) {
    if (depth > ReadLimits.NESTING) {
      throw ReadLimits.tooDeep("its schema");
    }
    List<TypeDescription> children = type.getChildren();
    if (vector instanceof StructColumnVector struct) {
      String[] names = names(type);
      VectorConverter[] fields = columns(children, struct.fields, names, path, depth + 1);
      return new VectorConverter(vector, sample(names, fields), row -> fields(names, fields, row));
    }
    if (vector instanceof UnionColumnVector union) {
      String[] names = new String[children.size()];
      Arrays.setAll(names, i -> "member" + i);
      VectorConverter[] members = columns(children, union.fields, names, path, depth + 1);
      return new VectorConverter(
          vector,
          sample(names, members),
          row -> {
            @Nullable Object[] values = new Object[names.length];
            values[union.tags[row]] = members[union.tags[row]].read(row);
            return new RecordFields(names, values);
          });
    }
    if (vector instanceof ListColumnVector list) {
      VectorConverter element = column(children.get(0), list.child, path, depth + 1);
      return new VectorConverter(vector, List.of(element.sample), row -> list(list, element, row));
    }
    if (vector instanceof MapColumnVector map) {
      VectorConverter key = column(children.get(0), map.keys, path, depth + 1);
      VectorConverter value = column(children.get(1), map.values, path, depth + 1);
      return new VectorConverter(
          vector, Map.of("", value.sample), row -> map(path, map, key, value, row));
    }
    return scalar(type, vector, path);
  }

  private VectorConverter scalar(TypeDescription type, ColumnVector vector, String path) {
    Category category = type.getCategory();
    if (vector instanceof LongColumnVector longs) {
      return switch (category) {
        case BOOLEAN -> new VectorConverter(vector, false, row -> longs.vector[row] != 0);
        case LONG -> new VectorConverter(vector, 0L, row -> longs.vector[row]);
        case DATE ->
            new VectorConverter(
                vector, LocalDate.EPOCH, row -> LocalDate.ofEpochDay(longs.vector[row]));
        default -> new VectorConverter(vector, 0, row -> (int) longs.vector[row]);
      };
    }
    if (vector instanceof DoubleColumnVector doubles) {
      return category == Category.FLOAT
          ? new VectorConverter(vector, 0f, row -> (float) doubles.vector[row])
          : new VectorConverter(vector, 0d, row -> doubles.vector[row]);
    }
    if (vector instanceof DecimalColumnVector decimals) {
      return new VectorConverter(
          vector,
          DeclaredValueConverter.decimalSample(path, type.getPrecision(), type.getScale()),
          row -> decimals.vector[row].getHiveDecimal().bigDecimalValue().setScale(type.getScale()));
    }
    if (vector instanceof TimestampColumnVector times) {
      boolean instant = category == Category.TIMESTAMP_INSTANT;
      return new VectorConverter(
          vector,
          DeclaredValueConverter.timestampSample(instant),
          row ->
              conversion.timestampOf(
                  path, Math.floorDiv(times.time[row], 1000), times.nanos[row], instant));
    }
    BytesColumnVector bytes = (BytesColumnVector) vector;
    return category == Category.STRING || category == Category.CHAR || category == Category.VARCHAR
        ? new VectorConverter(vector, new DeclaredText(""), row -> text(path, bytes, row))
        : new VectorConverter(vector, new byte[0], row -> binary(bytes, row));
  }

  private DeclaredText text(String path, BytesColumnVector bytes, int row) {
    int length = bytes.length[row];
    return new DeclaredText(
        length == 0 ? "" : conversion.text(path, bytes.vector[row], bytes.start[row], length));
  }

  private byte[] binary(BytesColumnVector bytes, int row) {
    int length = bytes.length[row];
    conversion.count(length);
    return length == 0
        ? new byte[0]
        : Arrays.copyOfRange(bytes.vector[row], bytes.start[row], bytes.start[row] + length);
  }

  private Object list(ListColumnVector list, VectorConverter element, int row) {
    @Nullable Object[] values = new Object[(int) list.lengths[row]];
    conversion.count(8L * values.length);
    for (int i = 0; i < values.length; i++) {
      values[i] = element.read((int) list.offsets[row] + i);
    }
    return Arrays.asList(values);
  }

  private Object map(
      String path, MapColumnVector map, VectorConverter key, VectorConverter value, int row) {
    Map<String, @Nullable Object> entries = new LinkedHashMap<>();
    conversion.count(16 * map.lengths[row]);
    for (int i = (int) map.offsets[row]; i < map.offsets[row] + map.lengths[row]; i++) {
      entries.put(DeclaredValueConverter.key(path, key.read(i)), value.read(i));
    }
    return entries;
  }

  private static RecordFields fields(String[] names, VectorConverter[] fields, int row) {
    @Nullable Object[] values = new Object[names.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = fields[i].read(row);
    }
    return new RecordFields(names, values);
  }

  private static RecordFields sample(String[] names, VectorConverter[] fields) {
    return new RecordFields(names, Arrays.stream(fields).map(VectorConverter::sample).toArray());
  }

  @Override
  public RecordFields prototype() {
    return sample(keys, columns);
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    if (next == batch.size) {
      next = 0;
      if (!readBatch()) {
        return null;
      }
    }
    return new Row(fields(keys, columns, next++), conversion.record());
  }

  private boolean readBatch() throws IOException {
    while (rows == null || !rows.nextBatch(batch)) {
      if (stripes.isEmpty()) {
        return false;
      }
      closeRows();
      List<StripeInformation> taken = stripes.take();
      long first = taken.get(0).getOffset();
      long last = taken.get(taken.size() - 1).getOffset();
      // The library reads the stripes that start in the range.
      rows = file.rows(file.options().range(first, last - first + 1));
    }
    return true;
  }

  private void closeRows() throws IOException {
    if (rows != null) {
      rows.close();
      rows = null;
    }
  }

  @Override
  public void close() throws IOException {
    try (file;
        stripes) {
      closeRows();
    }
  }
}
