package io.lading.format.csv;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.ReadResult;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvDialectTest {
  @ParameterizedTest
  @ValueSource(strings = {"^", "~", "~|~", "|~|", "^|^", "||", "::", ":", "#", "@@", "¦", "\u001f"})
  void anUnusualDelimiterIsFound(String delimiter) {
    ReadResult reading =
        read("a.txt", "id/name/qty\n1/bolt, zinc/5\n2//7\n".replace("/", delimiter));
    assertThat(reading.rows())
        .containsExactly("id=1|name=bolt, zinc|qty=5", "id=2|name=null|qty=7");
    assertThat(reading.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"10:00:01", "ann@example.org", "https://example.org/a", "a=1"})
  void marksInsideValuesAreNoDelimiter(String value) {
    assertThat(read("a.csv", (value + "\n").repeat(3), "format.options.header=false").rows())
        .containsOnly("column_1=" + value);
  }

  @Test
  void aMarkAtTheEndOfANameIsNoPartOfTheDelimiter() {
    assertThat(read("a.csv", "Growth %||Region\n4||North\n7||South\n").rows())
        .containsExactly("Growth %=4|Region=North", "Growth %=7|Region=South");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "7,é,2",
        "7,\\N,2",
        "7,\"\",2",
        "7,\"a \"\"b\"\"\",2",
        "7,\"a\r\nb\",2",
        "7,é,2,extra"
      })
  void aRecordReadsTheSameAmongTheRowsThatDetectionSawAndBelowThem(String record) {
    String filler = "1,bolt,5\r\n".repeat(100);
    String header = "id,name,qty\r\n1,bolt,5\r\n";
    String quotedEmpty = "format.options.quoted_empty_is_null=true";
    ReadResult early = read("a.csv", header + record + "\r\n" + filler, QUARANTINE, quotedEmpty);
    ReadResult late = read("a.csv", header + filler + record + "\r\n", QUARANTINE, quotedEmpty);
    assertThat(early.items()).hasSize(102);
    assertThat(early.rows()).containsExactlyInAnyOrderElementsOf(late.rows());
    assertThat(early.roles()).isEqualTo(late.roles());
    assertThat(early.rejects())
        .isEqualTo(record.endsWith("extra") ? List.of("3:" + record) : List.of());
  }

  @Test
  void commasInsideQuotesDoNotChooseTheDelimiter() {
    assertThat(
            read("a.log", "GET 200 \"Moz (KHTML, like Gecko)\"\nPUT 404 \"Opera (a, b)\"\n").rows())
        .startsWith("column_1=GET|column_2=200|column_3=Moz (KHTML, like Gecko)");
  }

  @Test
  void aTieBetweenDelimitersIsReported() {
    assertThat(read("a.csv", "id;name,town\nx;y,z\n").allWarnings())
        .contains("would do as well", "format.options.delimiter");
  }

  @Test
  void singleQuotesAreTakenOffAndApostrophesKept() {
    ReadResult reading =
        read("a.csv", "id,name\n1,'Lee, Ann'\n2,'O''Neil'\n3,'Men's boots, tall'\n");
    assertThat(reading.rows())
        .containsExactly("id=1|name=Lee, Ann", "id=2|name=O'Neil", "id=3|name=Men's boots, tall");
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.quote");
    assertThat(read("a.csv", "id,zip\n1,'0042\n2,'0043\n").rows()).startsWith("id=1|zip='0042");
  }

  @Test
  void aSpaceAfterEachCommaIsPaddingAlsoBeforeAQuote() {
    assertThat(read("a.csv", "sku, depot, \"label\", qty\nK1, Leeds, \"Bolt, zinc\", 4\n").rows())
        .containsExactly("sku=K1|depot=Leeds|label=Bolt, zinc|qty=4");
  }

  @Test
  void aClearHeaderShowsThatCommasBeforeSpacesAreNoPunctuation() {
    assertThat(read("a.txt", "Customer first name, City\nKim, Leeds\nAva, Oslo\n").rows())
        .startsWith("Customer first name=Kim|City=Leeds");
  }

  @Test
  void strayQuotesNeverJoinRowsSilently() {
    String text =
        "id,title,year\n1,\"Open road,1999\n2,Plain,2001\n3,Disc 12\",2002\n4,Last,2003\n";
    assertThat(refusal("a.csv", text)).hasMessageStartingWith("line 2: a stray quote");
    assertThat(read("a.csv", text, QUARANTINE).roles()).isEqualTo("header=1 rows=3 rejects=1");
    ReadResult tabs = read("a.tsv", text.replace(',', '\t'));
    assertThat(tabs.rows()).hasSize(4).startsWith("id=1|title=\"Open road|year=1999");
    assertThat(tabs.allWarnings()).contains("ordinary text", "format.options.quote");
    assertThat(read("a.csv", "id,title\n1,\"Open\n2,Disc 12\"\n").allWarnings())
        .contains("stray quotes");
  }

  @Test
  void aValueOfSeveralLinesWithDelimitersIsOneValue() {
    ReadResult reading =
        read("a.csv", "id,address,n\n1,\"1 Main St, Flat 2\nLeeds, UK\",5\n2,x,6\n");
    assertThat(reading.rows()).hasSize(2);
    assertThat(reading.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"2,short", "2,a, b,2001", "2,plain,tbc"})
  void aFaultyRowBetweenStrayQuotesDoesNotHideThem(String row) {
    String text = "id,title,year\n1,\"Open,1999\n" + row + "\n3,Disc 12\",2002\n4,Last,2003\n";
    assertThat(refusal("a.csv", text)).hasMessageStartingWith("line 2: a stray quote");
  }

  @Test
  void anAddressWhoseLinesEachHaveACommaIsNotRefused() {
    assertThat(read("a.csv", "name,address\nKim,\"4, Dock Rd\nHull, East\nUK, HU1\"\n").rows())
        .hasSize(1);
    assertThat(read("a.csv", "address,name\n\"4, Dock Rd\nHull, East\nUK, HU1\"\nUlm,Bo\n").rows())
        .hasSize(2);
  }
}
