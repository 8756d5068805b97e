package io.lading.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.SpareCores;
import io.lading.format.BadFileException;
import io.lading.format.Cell;
import io.lading.format.ReadResult;
import io.lading.format.csv.FastCsvComparison;
import io.lading.format.detect.RecordReaderFactory;
import io.lading.format.json.JacksonComparison;
import io.lading.schema.ValueByValueComparison;
import io.lading.spark.SparkRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * What Jazzer calls, for {@code make fuzz}. Bad input must give a clear error. Where another
 * implementation can tell, good input must give its values.
 */
public final class FuzzTargets {
  /**
   * One parser's check.
   *
   * @param seeds inputs for the fuzzer to start from
   */
  record FuzzTarget(Consumer<byte[]> check, List<byte[]> seeds) {
    FuzzTarget(Consumer<byte[]> check, String... seeds) {
      this(check, Arrays.stream(seeds).map(seed -> seed.getBytes(UTF_8)).toList());
    }
  }

  private static final RecordReaderFactory READERS =
      new RecordReaderFactory(ReadResult.spec(ReadResult.QUARANTINE), new SparkRuntime());
  private static final RecordReaderFactory ENVELOPES =
      new RecordReaderFactory(
          ReadResult.spec(ReadResult.QUARANTINE, "format.records=a.b"), new SparkRuntime());
  private static final List<ValueByValueComparison> TYPINGS =
      List.of(
          new ValueByValueComparison(),
          new ValueByValueComparison("format.options.decimal=','"),
          new ValueByValueComparison("schema.columns={v: timestamptz}"));

  static final Map<String, FuzzTarget> ALL =
      Map.of(
          "json",
          new FuzzTarget(
              FuzzTargets::json,
              "{\"a\":{\"b\":[{\"n\":-1.5e3,\"s\":\"\\ud83d\\ude00\\n\"},{\"n\":null,\"t\":true}]}}\n",
              "[{\"a\":[1,[NaN]],\"a\":{}},\n{\"é\":9223372036854775808}]"),
          "csv",
          new FuzzTarget(
              FuzzTargets::csv,
              "Report\n\nid,name,amount\n1,\"a,\"\"b\",2.5\n2,\"c\r\nd\",\\N\n3,e\\,f,4\nTotal,,6.5\n",
              "1\u0002a\u0002b;\"\u0002\n\u0002é"),
          "aligned",
          new FuzzTarget(
              bytes -> read(READERS, "a.txt", bytes),
              "ID  NAME      SIZE\n--  --------  ----\n1   ann lee     12\n2   bob        340\n",
              " id | name\n----+------\n  1 | ann\n  2 | bob\n(2 rows)\n",
              "+----+------+\n| id | name |\n+----+------+\n|  1 | ann  |\n+----+------+\n"),
          "logs",
          new FuzzTarget(
              bytes -> read(READERS, "a.log", bytes),
              "10.0.0.1 - ann [10/Oct/2026:13:55:36 -0700] \"GET /a HTTP/1.1\" 200 2326 \"-\" \"curl\"\n"
                  .repeat(3),
              "time=2026-01-01T00:00:00Z level=info msg=\"a \\\"b\\\"\" n=1\n".repeat(3),
              "#Version: 1.0\n#Fields: date time c-ip sc-status\n2026-01-01 00:00:01 10.0.0.1 200\n",
              "#separator \\x09\n#set_separator\t,\n#unset_field\t-\n#fields\tts\tids\n#types\ttime\tset[count]\n1.5\t1,2\n"),
          "values",
          new FuzzTarget(
              FuzzTargets::values,
              "1|-2.50|1.234|5.0792E-5|0.10000000000000001|NA",
              "1.234,5|(7)|0,25|9223372036854775807",
              "2026-01-31T10:00:00.5+01:00|2026-02-01 00:00 UTC|2026-01-31|1/31/2026 1:05 pm"),
          "bytes",
          new FuzzTarget(bytes -> read(READERS, "a", bytes), BinarySeeds.all()));

  private static FuzzTarget chosen;

  private FuzzTargets() {}

  /** Takes the target's name, and the folder to write its seeds to. */
  public static void fuzzerInitialize(String[] arguments) throws IOException {
    chosen = Objects.requireNonNull(ALL.get(arguments[0]), "The targets are " + ALL.keySet());
    for (int i = 0; i < chosen.seeds.size(); i++) {
      Files.write(Path.of(arguments[1], "seed-" + i), chosen.seeds.get(i));
    }
  }

  public static void fuzzerTestOneInput(byte[] input) {
    chosen.check.accept(input);
  }

  private static void read(RecordReaderFactory readers, String name, byte[] bytes) {
    try {
      ReadResult read = ReadResult.read(readers, ReadResult.input(name, bytes));
      assertThat(read.lines()).isSorted().allMatch(line -> line > 0);
    } catch (BadFileException refusal) {
      assertThat(refusal.getMessage()).as("a sentence").endsWith(".");
    }
  }

  private static void json(byte[] bytes) {
    read(READERS, "a.json", bytes);
    read(ENVELOPES, "a.json", bytes);
    // Text with control characters at its start counts as binary data.
    JacksonComparison.check(
        "{\"first\":1}" + " ".repeat(1024) + new String(bytes, UTF_8), SpareCores.NONE);
  }

  /** The bytes as a file, and as the cells of a regular table. */
  private static void csv(byte[] bytes) {
    read(READERS, "a.csv", bytes);
    String[] cells = new String(bytes, UTF_8).split("\u0002", -1);
    StringBuilder rows = new StringBuilder("2,a,b\n".repeat(200));
    for (int i = 0; i + 1 < cells.length; i += 2) {
      rows.append(FastCsvComparison.row(i, List.of(cells[i], cells[i + 1]), ',', false))
          .append('\n');
    }
    FastCsvComparison.check(rows.toString(), ',', SpareCores.NONE);
  }

  private static void values(byte[] bytes) {
    List<String> texts = Arrays.asList(new String(bytes, UTF_8).split("\\|", 12));
    for (ValueByValueComparison typing : TYPINGS) {
      typing.check(texts.stream().<Object>map(Cell::new).toList());
      typing.check(List.copyOf(texts));
    }
  }
}
