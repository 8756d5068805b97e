package io.lading.format.csv;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.endless;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.BadFileException;
import io.lading.format.Cell;
import io.lading.format.ReadResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvReaderTest {
  @Test
  void quotesHoldDelimitersBreaksAndQuotes() {
    ReadResult reading =
        read("a.csv", "n,memo\n1,\"top\r\n2,bottom\"\n3,\"D:\\spool\\\"\n4, \"say \"\"go\"\"\" \n");
    assertThat(reading.rows())
        .containsExactly("n=1|memo=top\r\n2,bottom", "n=3|memo=D:\\spool\\", "n=4|memo=say \"go\"");
    assertThat(reading.lines()).containsExactly(2L, 4L, 5L);
  }

  @Test
  void onlyAQuotedCellIsEmptyText() {
    assertThat(read("a.csv", "a,b,c\nx,,\"\"\n").values(0))
        .containsExactly(new Cell("x"), null, new Cell(""));
    assertThat(read("a.csv", "a\nx\n\"\"\n\n").rows()).containsExactly("a=x", "a=");
  }

  @Test
  void aFileThatQuotesEverythingQuotesItsNullsToo() {
    String text = "\"a\",\"b\"\n\"x\",\"\"\n";
    assertThat(read("a.csv", text).rows()).containsExactly("a=x|b=null");
    assertThat(read("a.csv", text, "format.options.quoted_empty_is_null=false").rows())
        .containsExactly("a=x|b=");
  }

  @Test
  void quotesInsideUnquotedCellsAreText() {
    assertThat(read("a.tsv", "n\tname\n1\t5\" pipe\n2\t\"Big\" Joe\n").rows())
        .containsExactly("n=1|name=5\" pipe", "n=2|name=\"Big\" Joe");
  }

  @Test
  void headersArePassedRawExceptBlankOnes() {
    assertThat(read("a.csv", ",tone,tone, Tone 2\n9,red,green,blue\n").rows())
        .containsExactly("column_1=9|tone=red|tone=green| Tone 2=blue");
  }

  @Test
  void anUnnamedLastColumnAppearsOnlyWithAValue() {
    ReadResult reading = read("a.csv", "a,b,\n1,2,\n3,4,x\n");
    assertThat(reading.rows()).containsExactly("a=1|b=2", "a=3|b=4|column_3=x");
    assertThat(reading.prototype().orElseThrow().keys()).containsExactly("a", "b");
  }

  @Test
  void aHeaderAloneGivesColumnsAndNoRows() {
    ReadResult reading = read("a.csv", "id;name");
    assertThat(reading.items()).isEmpty();
    assertThat(ReadResult.pairs(reading.prototype().orElseThrow())).isEqualTo("id=null|name=null");
    assertThat(read("a.csv", "").prototype()).isEmpty();
  }

  @Test
  void aShortRowIsPaddedWithAWarning() {
    ReadResult reading = read("a.csv", "a,b,c\n1,2,3\n4,5\n6\n");
    assertThat(reading.rows())
        .containsExactly("a=1|b=2|c=3", "a=4|b=5|c=null", "a=6|b=null|c=null");
    assertThat(reading.warnings()).singleElement().asString().contains("2 short rows", "line 3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2,b,c", "2,b,", "2,\"b \"c\" d\"", "2,\"never closed"})
  void aBadRowFailsTheFileOrIsQuarantinedAlone(String row) {
    String text = "n,s\n1,a\n" + row + "\n3,c\n4,\"d\"\n";
    assertThat(refusal("a.csv", text)).hasMessageStartingWith("line 3: ");
    ReadResult reading = read("a.csv", text, QUARANTINE);
    assertThat(reading.rows()).containsExactly("n=1|s=a", "n=3|s=c", "n=4|s=d");
    assertThat(reading.rejects()).containsExactly("3:" + row);
  }

  @Test
  void aLongRowSaysWhatToDo() {
    assertThat(refusal("a.csv", "n,s\n1,a\n2,b\n3,c,d\n"))
        .hasMessage(
            "line 4: 3 fields, but the header has 2. Fix the file, or set format.bad_records:"
                + " quarantine.");
  }

  @Test
  void aFileCutInsideQuotesFails() {
    assertThat(refusal("a.csv", "n,s\n1,a\n2,\"cut he")).hasMessageContaining("truncated");
    assertThat(refusal("a.csv", "n,\"s\n1,a\n", QUARANTINE)).hasMessageContaining("the header");
  }

  @Test
  void aRepeatedHeaderIsLeftOut() {
    ReadResult reading = read("a.csv", "n,s\n1,a\n\uFEFFn,s\n2,b\n");
    assertThat(reading.rows()).containsExactly("n=1|s=a", "n=2|s=b");
    assertThat(reading.warnings()).singleElement().asString().contains("repeated", "line 3");
  }

  @Test
  void totalsAndUnitsAreReportedAndCanBeLeftOut() {
    String text = "item,mass,size\n,kg,m2\nsand,1,5\nlime,2,6\nTotal,3\n";
    assertThat(read("a.csv", text).rows()).hasSize(3).startsWith("item=sand|mass=1|size=5");
    assertThat(String.join(" ", read("a.csv", text).warnings()))
        .contains("Line 2 was taken as a row of units", "Line 5 looks like a row of totals");
    ReadResult cleaned =
        read("a.csv", text, "format.options.skip_footer=1", "format.options.skip_after_header=1");
    assertThat(cleaned.rows())
        .containsExactly("item=sand|mass=1|size=5", "item=lime|mass=2|size=6");
    assertThat(cleaned.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {",", ";", "\t", "||", "¦"})
  void awkwardCellsSurviveEveryBufferBoundary(String delimiter) {
    Random random = new Random(delimiter.hashCode());
    List<String> pieces = List.of("a", "é", "😀", "\"", "\n", "\r\n", " ", "\\", delimiter, "word");
    StringBuilder text = new StringBuilder(String.join(delimiter, "n", "a", "b") + "\r\n");
    List<String> expected = new ArrayList<>();
    for (int n = 0; n < 20_000; n++) {
      String cell =
          random.ints(random.nextInt(8), 0, 10).mapToObj(pieces::get).collect(Collectors.joining());
      text.append(String.join(delimiter, "" + n, "\"" + cell.replace("\"", "\"\"") + "\"", "é"));
      text.append(List.of("\n", "\r\n", "\r").get(n % 3));
      expected.add("n=" + n + "|a=" + cell + "|b=é");
    }
    ReadResult reading =
        read("a.csv", text.toString(), "format.options.delimiter=\"" + delimiter + "\"");
    assertThat(reading.rows()).isEqualTo(expected);
    assertThat(reading.lines())
        .endsWith(text.substring(0, text.indexOf("19999")).lines().count() + 1);
  }

  @Test
  void endlessRecordsAreRefused() {
    assertThat(
            List.of(
                refusal(endless("a.csv", "n,s\n1,\"", "open\n")),
                refusal(endless("a.csv", "n,s\n1,", "x"), QUARANTINE),
                refusal(endless("a.csv", "title", "x"), "format.options.skip_rows=1"),
                refusal(endless("a.csv", "n", ",c"))))
        .allMatch(refusal -> refusal.kind() == BadFileException.BadFileKind.LIMIT_EXCEEDED)
        .extracting(refusal -> refusal.getMessage().substring(0, 40))
        .containsExactly(
            "line 2: the record is larger than the li",
            "line 2: the record is larger than the li",
            "line 1: the record is larger than the li",
            "line 1: more than the limit of 10,000 co");
  }
}
