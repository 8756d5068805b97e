package io.lading.format.excel;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static io.lading.testing.TestWorkbooks.ofXml;
import static io.lading.testing.TestWorkbooks.row;
import static io.lading.testing.TestWorkbooks.workbook;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.lading.format.Cell;
import io.lading.format.ReadResult;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.VisibilityState;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class WorkbookTest {
  private static final byte[] SHEETS =
      workbook(
          book -> {
            book.newWorksheet("Cover");
            for (String name : List.of("Old", "North", "2026")) {
              Worksheet sheet = book.newWorksheet(name);
              row(sheet, 0, 0, "name", "qty");
              row(sheet, 1, 0, name, 1);
              sheet.setVisibilityState(
                  name.equals("Old") ? VisibilityState.HIDDEN : VisibilityState.VISIBLE);
            }
          });

  static List<Arguments> formats() {
    return List.of(
        arguments(46037, "yyyy-mm-dd", LocalDate.of(2026, 1, 15)),
        arguments(46037, "[$-409]mmm\\ yy;@", LocalDate.of(2026, 1, 15)),
        arguments(46037, "dd/mm/yyyy hh:mm", LocalDateTime.of(2026, 1, 15, 0, 0)),
        arguments(46037.5, "yyyy-mm-dd", LocalDateTime.of(2026, 1, 15, 12, 0)),
        arguments(-29, "yyyy-mm-dd", LocalDate.of(1899, 12, 1)),
        arguments(0.75, "h:mm AM/PM", "18:00:00"),
        arguments(1.5, "[h]:mm:ss", "36:00:00"),
        arguments(46037, "#,##0 \"days\";[Red]-0", 46037L),
        arguments(0.125, "0.0%", 0.125),
        arguments(1200, "0.00E+00", 1200L));
  }

  @ParameterizedTest
  @MethodSource("formats")
  void aNumbersFormatSaysWhetherItIsADate(double number, String format, Object value) {
    byte[] bytes =
        workbook(
            book -> {
              Worksheet sheet = book.newWorksheet("S");
              row(sheet, 0, 0, "id", "value");
              row(sheet, 1, 0, 1, number);
              sheet.style(1, 1).format(format).set();
            });
    assertThat(read("a.xlsx", bytes).values(0)).containsExactly(1L, value);
  }

  @Test
  void textsFlagsErrorsAndFormulasKeepTheirValues() {
    ReadResult reading =
        read(
            "a.xlsx",
            ofXml(
                "<row r='1'><c t='s'><v>0</v></c><c t='s'><v>1</v></c><c t='b'><v>1</v></c><c t='e'><v>#DIV/0!</v></c><c><f>1+1</f><v>2</v></c><c><f>A1</f></c><c><v>7</v></c></row>",
                "<si><t>0042</t></si><si><r><t>a_x000D_</t></r><r><t>b</t></r></si>"),
            "format.options.header=false");
    assertThat(reading.values(0))
        .containsExactly("0042", "a\rb", true, new Cell("#DIV/0!"), 2L, null, 7L);
    assertThat(reading.warnings())
        .singleElement()
        .asString()
        .contains("1 formula had no saved result", "F1");
  }

  @Test
  void aRowOfFormulasWithNoResultIsReportedButAnEmptyResultIsNot() {
    String start = "<row><c><v>1</v></c></row>";
    assertThat(
            read("a.xlsx", ofXml(start + "<row><c r='A2'><f>A1</f><v></v></c></row>", ""))
                .allWarnings())
        .contains("no saved result", "A2");
    assertThat(
            read("a.xlsx", ofXml(start + "<row><c t='str'><f>B1</f><v></v></c></row>", ""))
                .allWarnings())
        .doesNotContain("formula");
  }

  @Test
  void titlesMarginsTotalsAndNotesFollowTheRulesOfDelimitedText() {
    ReadResult reading =
        read(
            "a.xlsx",
            workbook(
                book -> {
                  Worksheet sheet = book.newWorksheet("S");
                  row(sheet, 0, 0, "Stock, March");
                  row(sheet, 2, 1, "item", "qty", "kg");
                  row(sheet, 3, 1, "bolt", 5, 1.5);
                  row(sheet, 4, 1, "nut", 7);
                  row(sheet, 5, 1, "Total", 12, 1.5);
                  row(sheet, 7, 1, "Counted by hand");
                }));
    assertThat(reading.rows())
        .containsExactly(
            "item=bolt|qty=5|kg=1.5", "item=nut|qty=7|kg=null", "item=Total|qty=12|kg=1.5");
    assertThat(reading.lines()).containsExactly(4L, 5L, 6L);
    assertThat(reading.roles()).isEqualTo("header=1 rows=3 empty=2 title=1 note=1");
    assertThat(reading.allWarnings())
        .contains("sheet 'S': Line 3 was taken", "Line 6 looks like a row of totals", "1 note");
  }

  @Test
  void aSecondTableOnASheetFailsTheFileOrIsPicked() {
    byte[] bytes =
        workbook(
            book -> {
              Worksheet sheet = book.newWorksheet("S");
              row(sheet, 0, 0, "item", "qty");
              row(sheet, 1, 0, "bolt", 5);
              row(sheet, 2, 0, "nut", 7);
              row(sheet, 4, 0, "site", "staff", "rooms");
              row(sheet, 5, 0, "Ulm", 3, 4);
            });
    assertThat(refusal("a.xlsx", bytes))
        .hasMessageStartingWith("sheet 'S': line 5: a second table");
    assertThat(read("a.xlsx", bytes, "format.options.table=2").rows())
        .containsExactly("site=Ulm|staff=3|rooms=4");
  }

  @Test
  void theFirstVisibleSheetWithDataIsReadAndTheOthersAreNamed() {
    ReadResult reading = read("report", SHEETS);
    assertThat(reading.rows()).containsExactly("name=North|qty=1");
    assertThat(reading.description()).isEqualTo("Excel workbook, sheet 'North'");
    assertThat(reading.warnings())
        .singleElement()
        .asString()
        .contains("2 sheets with data: 'Old', '2026'", "format.options.sheet");
  }

  @ParameterizedTest
  @CsvSource({"old, Old", "3, North", "2026, 2026", "\"*\", North 2026"})
  void anOptionPicksTheSheets(String option, String names) {
    assertThat(read("a.xlsx", SHEETS, "format.options.sheet=" + option).rows())
        .isEqualTo(Arrays.stream(names.split(" ")).map(name -> "name=" + name + "|qty=1").toList());
  }

  @Test
  void aMissingSheetOrAnotherFormatIsNamed() {
    assertThat(refusal("a.xlsx", SHEETS, "format.options.sheet=South"))
        .hasMessageContaining("no sheet 'South', only 'Cover', 'Old'");
    assertThat(refusal("a.csv", SHEETS))
        .hasMessageContaining("named as CSV, but holds an Excel workbook");
  }

  @Test
  void textsThatLeftTheCacheAreReadBackFromDisk() {
    int count = 40_000;
    String strings =
        IntStream.range(0, count)
            .mapToObj(n -> "<si><t>é" + n + "</t></si>")
            .collect(Collectors.joining());
    String rows =
        IntStream.range(0, count)
            .mapToObj(n -> "<row><c t='s'><v>" + (count - 1 - n) + "</v></c></row>")
            .collect(Collectors.joining());
    assertThat(read("a.xlsx", ofXml(rows, strings), "format.options.header=false").rows())
        .isEqualTo(
            IntStream.range(0, count).mapToObj(n -> "column_1=é" + (count - 1 - n)).toList());
  }

  static List<Arguments> refused() {
    return List.of(
        arguments(
            "<row><c t='s'><v>2000000000</v></c></row>", "refers to a text that is not in it"),
        arguments("<row><c><v>1</v></row>", "not valid XML"),
        arguments("<row><c><v>one</v></c></row>", "damaged"),
        arguments("<row><c r='ZZZZZZ1'/></row>", "columns"),
        arguments("<row>" + "<c t='s'><v>0</v></c>".repeat(20) + "</row>", "the record is larger"),
        arguments("<row><c><v>" + "1".repeat(2000) + "</v></c></row>", "characters for a number"),
        arguments(
            "<row><c><f t='shared' ref='A1' si='0'>1</f></c></row>".repeat(100_001),
            "shared formulas"),
        arguments("<row>" + "<a>".repeat(200) + "</a>".repeat(200) + "</row>", "nested deeper"),
        arguments(
            "<row><c t='inlineStr'><is><t>" + "x".repeat(200_000) + "</t></is></c></row>",
            "max_record_size"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("refused")
  void damageAndLimitsFailTheFile(String rows, String cause) {
    assertThat(
            refusal(
                "a.xlsx",
                ofXml(rows, "<si><t>" + "x".repeat(10_000) + "</t></si>"),
                "format.options.max_record_size=100kB",
                QUARANTINE))
        .hasMessageContaining(cause);
  }
}
