package io.lading.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.lading.SpareCores;
import io.lading.format.detect.RecordReaderFactory;
import io.lading.spark.SparkRuntime;
import io.lading.spec.SpecDocument;
import io.lading.spec.format.FormatSpec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** All that a reader gave for one file. */
public record ReadResult(
    List<ReaderItem> items,
    Optional<RecordFields> prototype,
    String description,
    List<String> warnings,
    Optional<LineCounts> lineCounts) {

  public static final String QUARANTINE = "format.bad_records=quarantine";

  public static final SpareCores THREE_SPARE_CORES =
      new SpareCores(task -> new Thread(task).start(), () -> 3);

  /** An input that makes its bytes as they are read. */
  public record Generated(String name, long size, Supplier<InputStream> bytes)
      implements FileInput {
    @Override
    public InputStream open() {
      return bytes.get();
    }
  }

  public static FormatSpec spec(String... settings) {
    SpecDocument document = SpecDocument.of("s3://bucket/in/", "test.files");
    for (String setting : settings) {
      document.set(setting);
    }
    return document.validate().format();
  }

  public static FileInput input(String name, byte[] bytes) {
    return new Generated(name, bytes.length, () -> new ByteArrayInputStream(bytes));
  }

  /** An input that the cores may help to read. */
  public static FileInput input(String name, byte[] bytes, SpareCores cores) {
    return new Hinted(input(name, bytes), ReadHints.NONE, cores);
  }

  public static ReadResult read(String name, String text, String... settings) {
    return read(name, text.getBytes(UTF_8), settings);
  }

  public static ReadResult read(String name, byte[] bytes, String... settings) {
    return read(input(name, bytes), settings);
  }

  public static ReadResult read(FileInput input, String... settings) {
    try (SparkRuntime spark = new SparkRuntime()) {
      return read(new RecordReaderFactory(spec(settings), spark), input);
    }
  }

  /** The input, for a table that has these columns. */
  public static FileInput intoTable(String name, String text, String... columns) {
    return new Hinted(
        input(name, text.getBytes(UTF_8)),
        new ReadHints(KnownColumns.of(List.of(columns)::contains), Map.of()),
        SpareCores.NONE);
  }

  private record Hinted(FileInput input, ReadHints hints, SpareCores spareCores)
      implements FileInput {
    @Override
    public String name() {
      return input.name();
    }

    @Override
    public long size() {
      return input.size();
    }

    @Override
    public InputStream open() throws IOException {
      return input.open();
    }
  }

  public static ReadResult read(RecordReaderFactory readers, FileInput input) {
    try (RecordReader reader = readers.open(input)) {
      Optional<RecordFields> prototype = reader.prototype();
      List<ReaderItem> items = new ArrayList<>();
      for (RecordBatch batch = reader.next(); batch != null; batch = reader.next()) {
        int first = items.size();
        for (int record = 0; record < batch.size(); record++) {
          items.add(new Row(batch.fields(record), batch.line(record)));
        }
        items.addAll(batch.bad());
        items.subList(first, items.size()).sort(Comparator.comparingLong(ReaderItem::line));
      }
      return new ReadResult(
          items, prototype, reader.description(), reader.warnings(), reader.lineCounts());
    } catch (RereadException e) {
      return read(readers, new Hinted(input, input.hints().after(e), input.spareCores()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static BadFileException refusal(String name, String text, String... settings) {
    return refusal(name, text.getBytes(UTF_8), settings);
  }

  public static BadFileException refusal(String name, byte[] bytes, String... settings) {
    return refusal(input(name, bytes), settings);
  }

  public static BadFileException refusal(FileInput input, String... settings) {
    return Objects.requireNonNull(
        catchThrowableOfType(BadFileException.class, () -> read(input, settings)),
        "the file was not refused");
  }

  /** An input that starts with {@code start} and repeats {@code filler} without end. */
  public static FileInput endless(String name, String start, String filler) {
    byte[] first = start.getBytes(UTF_8);
    byte[] rest = filler.getBytes(UTF_8);
    return new Generated(
        name,
        Long.MAX_VALUE / 16,
        () ->
            new InputStream() {
              private long at;

              @Override
              public int read() {
                long index = at++ - first.length;
                return index < 0 ? first[(int) at - 1] : rest[(int) (index % rest.length)];
              }

              @Override
              public int read(byte[] target, int offset, int length) {
                for (int i = 0; i < length; i++) {
                  target[offset + i] = (byte) read();
                }
                return length;
              }
            });
  }

  public List<RecordFields> records() {
    return items.stream().filter(Row.class::isInstance).map(row -> ((Row) row).fields()).toList();
  }

  /** Each row as {@code key=value|key=value}. */
  public List<String> rows() {
    return records().stream().map(ReadResult::pairs).toList();
  }

  /** Each bad record as {@code line:raw}. */
  public List<String> rejects() {
    return items.stream()
        .filter(BadRecord.class::isInstance)
        .map(bad -> bad.line() + ":" + ((BadRecord) bad).raw())
        .toList();
  }

  /** The lines of each role that has any, as {@code role=count}. */
  public String roles() {
    LineCounts counts = lineCounts.orElseThrow();
    return Arrays.stream(LineRole.values())
        .filter(role -> counts.count(role) > 0)
        .map(role -> role.key() + "=" + counts.count(role))
        .collect(Collectors.joining(" "));
  }

  public String allWarnings() {
    return String.join(" ", warnings);
  }

  public List<Long> lines() {
    return items.stream().map(ReaderItem::line).toList();
  }

  /** The values of one row. */
  public List<Object> values(int row) {
    return values(records().get(row));
  }

  public static List<Object> values(RecordFields fields) {
    return IntStream.range(0, fields.size()).mapToObj(fields::value).toList();
  }

  public static String pairs(RecordFields fields) {
    return IntStream.range(0, fields.size())
        .mapToObj(i -> fields.keys()[i] + "=" + show(fields.value(i)))
        .collect(Collectors.joining("|"));
  }

  private static String show(Object value) {
    if (value instanceof RecordFields fields) {
      return "(" + pairs(fields) + ")";
    }
    if (value instanceof List<?> list) {
      return list.stream().map(ReadResult::show).toList().toString();
    }
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> entry.getKey() + ":" + show(entry.getValue()))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    if (value instanceof byte[] bytes) {
      return "0x" + HexFormat.of().formatHex(bytes);
    }
    if (value instanceof Cell cell) {
      return cell.text();
    }
    if (value instanceof JsonNumber numeral) {
      return numeral.text();
    }
    return value instanceof DeclaredText text ? text.text() : String.valueOf(value);
  }
}
