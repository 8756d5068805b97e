package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.Cell;
import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.evolve.SchemaDraft;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.infer.ShapeCollector;
import io.lading.schema.infer.TypeInference;
import io.lading.schema.value.ScalarConverter;
import io.lading.spec.SpecDocument;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How one column of CSV cells is typed. Cells, and the values they give, are joined by " & ". */
class ValueTypingTest {
  private record TypedColumn(String type, String values, ConversionFindings findings) {}

  private static TypedColumn type(
      char delimiter, String cells, String neighbour, String... settings) {
    return typeNamed("v", delimiter, cells, neighbour, settings);
  }

  private static TypedColumn typeNamed(
      String name, char delimiter, String cells, String neighbour, String... settings) {
    SpecDocument document = SpecDocument.of("s3://bucket/in/", "test.values");
    Arrays.stream(settings).forEach(document::set);
    ColumnRules rules = new ColumnRules(document.validate());
    String[] keys = {name, "other"};
    RecordBatch records = new RecordBatch();
    for (String cell : cells.split(" & ", -1)) {
      records.add(
          new Row(new RecordFields(keys, new Object[] {new Cell(cell), new Cell(neighbour)}), 1));
    }
    ShapeCollector collector = new ShapeCollector(rules, "a.csv", Optional.of(delimiter));
    collector.observe(records);
    RecordShape shape = collector.shape();
    RowLayout layout = new SchemaDraft(rules, TableColumns.initial()).layoutWith(shape);
    ConversionFindings findings = new ConversionFindings();
    RecordConverter converter =
        new RecordConverter(rules, layout, shape, "a.csv", Instant.EPOCH, false, findings);
    Type type = layout.schema().caseInsensitiveFindField(name).type();
    TypedBatch rows = converter.convert(records);
    IntPredicate misfits =
        record -> {
          ConversionFindings own = new ConversionFindings();
          new RecordConverter(rules, layout, shape, "a.csv", Instant.EPOCH, false, own)
              .convert(RecordBatch.of(records.fields(record)));
          return own.hasConflicts();
        };
    String values =
        IntStream.range(0, rows.size())
            .mapToObj(
                row ->
                    misfits.test(row)
                        ? "misfit"
                        : ""
                            + PublishedRowConverter.readable(
                                rows.row(row).get(0, Object.class), type))
            .collect(Collectors.joining(" & "));
    return new TypedColumn(TypeInference.describe(type), values, findings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "1 & -20 & NA & - & \\N                  ~ long          ~ 1 & -20 & null & null & null",
        "1 & 9223372036854775808                 ~ decimal(38,0) ~ 1 & 9223372036854775808",
        "1 & .5 & +2.5 & 1.2E+03 & -inf          ~ double        ~ 1.0 & 0.5 & 2.5 & 1200.0 & -Infinity",
        "1,234.5 & 2,000                         ~ double        ~ 1234.5 & 2000.0",
        "1.234,5 & 2.000 & -0,25                 ~ double        ~ 1234.5 & 2000.0 & -0.25",
        "1\u00a0234,5 & 1,500                    ~ double        ~ 1234.5 & 1.5",
        "1'234'567 & 8                           ~ long          ~ 1234567 & 8",
        "1,234,567 & 2,000                       ~ long          ~ 1234567 & 2000",
        "1.234 & 5.678                           ~ double        ~ 1.234 & 5.678",
        "(40.25) & (1,200.50) & 18 & (7)         ~ double        ~ -40.25 & -1200.5 & 18.0 & -7.0",
        "40,25- & 3,5                            ~ double        ~ -40.25 & 3.5",
        "\u221212 & 5 & 7-                        ~ long          ~ -12 & 5 & -7",
        "\u201312.5 & 3.5                        ~ double        ~ -12.5 & 3.5",
        "4E2 & 0.5                               ~ double        ~ 400.0 & 0.5",
        "0.10000000000000001 & 1.500000000000000000e+00 ~ double ~ 0.1 & 1.5",
        "0.5 & 9007199254740993.0                ~ decimal(38,18) ~ 0.500000000000000000 & 9007199254740993.000000000000000000",
        "0.0001357924680135792468 & 2            ~ decimal(38,22) ~ 0.0001357924680135792468 & 2.0000000000000000000000",
        "TRUE & false & NULL                     ~ boolean       ~ true & false & null",
        "31/01/2026 & 03/04/2026                 ~ date          ~ 2026-01-31 & 2026-04-03",
        "1/31/2026 & 3/4/2026                    ~ date          ~ 2026-01-31 & 2026-03-04",
        "31.01.2026 & 2026/2/3 & 0001-01-01      ~ date          ~ 2026-01-31 & 2026-02-03 & 0001-01-01",
        "3 Sept 2026 & March 4, 2026 & 05-JAN-2026 ~ date        ~ 2026-09-03 & 2026-03-04 & 2026-01-05",
        "1/31/2026 12:05 AM & 2/1/2026 1:05:09 pm ~ timestamp    ~ 2026-01-31T00:05 & 2026-02-01T13:05:09",
        "2026-09-27 03:00:00,5 & 2026-01-01      ~ timestamp     ~ 2026-09-27T03:00:00.500 & 2026-01-01T00:00",
        "2026-01-01T05:30+0530 & 2026-01-01 00:00 UTC ~ timestamptz ~ 2026-01-01T00:00Z & 2026-01-01T00:00Z",
        "Thu, 15 Jan 2026 10:00:00 GMT           ~ timestamptz   ~ 2026-01-15T10:00Z",
        "15/Jan/2026:10:00:00 -0100              ~ timestamptz   ~ 2026-01-15T11:00Z"
      })
  void clearSpellingsAreTyped(String cells, String type, String values) {
    TypedColumn typed = type(',', cells, "x");
    assertThat(List.of(typed.type, typed.values)).containsExactly(type, values);
    assertThat(typed.findings.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "0042 & 42                             ~",
        "+4930123456 & 1                       ~",
        "NA & DE                               ~",
        "192.168.100.200                       ~",
        "1.2.10 & 1.10.11                      ~",
        "1e999 & 1e-999                        ~",
        "4E2 & 7E1 & 300                       ~ could be codes or numbers",
        "(2019) & (2020)                       ~ only values such as (12)",
        "12.5 & 8 & tbc & 40                   ~ is text because of 'tbc' on line 1",
        "1 & red & green & blue & pink & 2 & 3 & 4 ~",
        "2026-02-30                            ~",
        "$5 & free                             ~",
        "1,234 & many                          ~ is text because of 'many'",
        "03/04/2026 & 05/06/2026               ~ format.options.date_format",
        "03/04/2026 10:00                      ~ format.options.timestamp_format",
        "1/31/26 & 31-Jan-26 & 31.01.26 & 1/2/26 ~ two-digit years",
        "31/01/2026 & 01/31/2026               ~ others with the month first",
        "2026-01-01T00:00Z & 2026-01-01T00:00  ~ with a zone and without",
        "1.5 & 1,5                             ~ others with a decimal comma",
        "$1,234.50 & 3,5 € & 12% & (7.00) & 8  ~ with a currency",
        "1.5 & #DIV/0!                         ~ format.options.null_values"
      })
  void everythingElseStaysTextAsItWasWritten(String cells, String warning) {
    TypedColumn typed = type(',', cells, "x");
    assertThat(List.of(typed.type, typed.values)).containsExactly("string", cells);
    assertThat(typed.findings.warnings())
        .hasSize(warning == null ? 0 : 1)
        .allMatch(text -> text.startsWith("Column v has ") && text.contains(warning));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "; ~ 1.200 ~ 3,5 ~ 1200  ~",
        "; ~ 1,200 ~ 3.5 ~ 1.2   ~ it was read as decimals",
        ", ~ 1,200 ~ 3.5 ~ 1200  ~",
        ", ~ 1.200 ~ 3,5 ~ 1.2   ~",
        ", ~ 1,200 ~ 3,5 ~ 1.2   ~",
        "; ~ 1,200 ~ x   ~ 1.2   ~ whose comma could mark decimals or thousands, and it was read as decimals",
        "; ~ 1.200 ~ x   ~ 1.2   ~ whose point could mark decimals or thousands, and it was read as decimals",
        ", ~ 1,200 ~ x   ~ 1200  ~ it was read as thousands",
        "| ~ 1,200 ~ x   ~ 1,200 ~ stays text"
      })
  void anUnclearMarkIsSettledByOtherColumnsOrElseReported(
      char delimiter, String cell, String neighbour, String value, String warning) {
    TypedColumn typed = type(delimiter, cell, neighbour);
    assertThat(typed.values).isEqualTo(value);
    assertThat(typed.findings.warnings())
        .hasSize(warning == null ? 0 : 1)
        .allMatch(text -> text.contains(warning) && text.contains("format.options.decimal"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "format.options.decimal=,                  ~ 1.200 & 1,200    ~ 1200.0 & 1.2",
        "format.options.thousands=,                ~ 1.200 & 1,200    ~ 1.2 & 1200.0",
        "format.options.date_format=dd/MM/yy       ~ 03/04/26         ~ 2026-04-03",
        "format.options.date_format=yyyyMMdd       ~ 20260131         ~ 2026-01-31",
        "format.options.timestamp_format=M/d/yyyy H:mm ~ 3/4/2026 9:00 ~ 2026-03-04T09:00",
        "format.options.null_values=[\"#DIV/0!\"]  ~ 1.5 & #DIV/0!    ~ 1.5 & null",
        "schema.columns.v=long                     ~ 007 & 12.0       ~ 7 & 12",
        "schema.columns.v=timestamptz ~ 2026-01-01 00:00:00.123456789 ~ 2026-01-01T00:00:00.123456Z"
      })
  void optionsSettleWhatTheFileLeavesOpen(String setting, String cells, String values) {
    TypedColumn typed = type(';', cells, "x", setting);
    assertThat(typed.values).isEqualTo(values);
    assertThat(typed.findings.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "2026-01-01T00:00:00.123456789Z ~ 2026-01-01T00:00:00.123456Z ~ finer than microseconds",
        "1/31/2026 10:00:00.1234567     ~ 2026-01-31T10:00:00.123456  ~ finer than microseconds",
        "0000-00-00 & 2026-01-01        ~ null & 2026-01-01           ~ 0000-00-00",
        "0.12345678901234567891 & 1e-40 ~ 0.12345678901234568 & 1.0E-40 ~ more digits than its type"
      })
  void whatNoTypeKeepsIsGivenUpWithAWarning(String cells, String values, String warning) {
    TypedColumn typed = type(',', cells, "x");
    assertThat(typed.values).isEqualTo(values);
    assertThat(typed.findings.warnings())
        .singleElement()
        .asString()
        .startsWith("Column v has")
        .contains(warning);
  }

  @ParameterizedTest
  @CsvSource({"02/28/2026, 2026-02-01", "28/02/2026, 2026-01-02"})
  void anotherColumnSettlesTheOrderOfDayAndMonth(String neighbour, String date) {
    TypedColumn typed = type(',', "02/01/2026", neighbour);
    assertThat(typed.values).isEqualTo(date);
    assertThat(typed.findings.warnings()).isEmpty();
  }

  @Test
  void aDoubleIsNeverNarrowedToAFloat() {
    ScalarConverter scalars =
        new ColumnRules(SpecDocument.of("s3://bucket/in/", "test.values").validate()).scalars();
    assertThat(
            Stream.of(1.5, 19.99)
                .map(value -> scalars.convert(value, Types.FloatType.get(), 0, false)))
        .containsExactly(1.5f, ScalarConverter.MISFIT);
  }

  @Test
  void aValueIsNeverRoundedIntoItsColumn() {
    TypedColumn typed = type(',', "1.50 & 1.505", "x", "schema.columns.v=decimal(5,2)");
    assertThat(typed.values).isEqualTo("1.50 & misfit");
    assertThat(typed.findings.explanation()).contains("cannot hold \"1.505\"");
  }

  @Test
  void aMisfitDateNamesTheOptionToSet() {
    assertThat(type(',', "03/04/26", "x", "schema.columns.v=date").findings.explanation())
        .contains("format.options.date_format");
  }

  @ParameterizedTest
  @CsvSource({
    "day,         46037 & 46073, 1",
    "order_date,  46037,         1",
    "created_at,  46037.5,       1",
    "order_date,  20260115,      0",
    "created_at,  1768435200,    0",
    "day,         15,            0",
    "OrderDate,   46037,         1",
    "updates,     46037,         0",
    "views_a_day, 46037,         0"
  })
  void aSpreadsheetsDayNumbersStayNumbersWithAWarning(String name, String cells, int warnings) {
    TypedColumn typed = typeNamed(name, ',', cells, "x");
    assertThat(typed.type).isIn("long", "double");
    assertThat(typed.findings.warnings())
        .hasSize(warnings)
        .allMatch(
            text ->
                text.startsWith("Column " + name.toLowerCase(Locale.ROOT))
                    && text.contains("spreadsheet's dates"));
  }

  @Test
  void aDeclaredNumberIsNotTakenForADate() {
    TypedColumn typed = typeNamed("day", ',', "46037", "x", "schema.columns.day=long");
    assertThat(typed.values).isEqualTo("46037");
    assertThat(typed.findings.warnings()).isEmpty();
  }
}
