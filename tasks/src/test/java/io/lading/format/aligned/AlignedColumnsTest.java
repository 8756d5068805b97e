package io.lading.format.aligned;

import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static io.lading.format.ReadResult.spec;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.format.ReadResult;
import org.junit.jupiter.api.Test;

class AlignedColumnsTest {
  private static final String HEADER = "ID   FULL NAME   CITY        QTY\n";
  private static final String ROWS =
      "1    Anna Lee    Leeds         5\n2    Bert Ray    New York     12\n3                Oslo          7\n";

  @Test
  void columnsAreFoundByTheGapsBetweenThem() {
    ReadResult reading = read("a.txt", HEADER + ROWS);
    assertThat(reading.rows())
        .containsExactly(
            "ID=1|FULL NAME=Anna Lee|CITY=Leeds|QTY=5",
            "ID=2|FULL NAME=Bert Ray|CITY=New York|QTY=12",
            "ID=3|FULL NAME=null|CITY=Oslo|QTY=7");
    assertThat(reading.description()).isEqualTo("text in aligned columns");
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void titlesAndNotesFollowTheRulesOfDelimitedText() {
    ReadResult reading =
        read("a.txt", "Stock report for March 2026\n\n" + HEADER + ROWS + "\nEnd of report\n");
    assertThat(reading.roles()).isEqualTo("header=1 rows=3 empty=2 title=1 note=1");
  }

  @Test
  void aLateValueMayReachIntoTheGapButNotCrossIt() {
    String start = HEADER + ROWS.repeat(200);
    assertThat(read("a.txt", start + "4    Christabel  Rome      12345\n").rows())
        .endsWith("ID=4|FULL NAME=Christabel|CITY=Rome|QTY=12345");
    assertThat(read("a.txt", start + "4    Christabel Jones  Rome  1\n").rows())
        .endsWith("ID=4|FULL NAME=Christabel Jones|CITY=Rome|QTY=1");
    assertThat(refusal("a.txt", start + "4    ChristabelJonesRome Italy 1 2\n" + ROWS))
        .hasMessageStartingWith("line 602: ")
        .hasMessageContaining("format.options.widths");
  }

  @Test
  void commasAndWordsThatFallRegularlyByChanceDoNotMislead() {
    assertThat(
            read("a.txt", "2026-01-01  Rent      1,200.00\n2026-01-02  Food      1,050.00\n")
                .rows())
        .startsWith("column_1=2026-01-01|column_2=Rent|column_3=1,200.00");
    assertThat(
            read(
                    "a.txt",
                    "id   name   n\n---- ------ ---\n   1 Ann      5\n   2 Bob      6\n\n(2 rows affected)\n")
                .roles())
        .isEqualTo("header=1 rows=2 empty=1 note=1 border=1");
    assertThat(
            read(
                    "a.txt",
                    "Monthly Sales Report\n\nID   NAME     QTY\n1    bolt       5\n2    nut       12\n")
                .roles())
        .isEqualTo("header=1 rows=2 empty=1 title=1");
  }

  @Test
  void givenWidthsCutColumnsThatTouch() {
    String widths = "format.options.widths=[4,5,3]";
    assertThat(read("a.dat", "0001b😀lt 005\n0002nut  012\n", widths).rows())
        .containsExactly(
            "column_1=0001|column_2=b😀lt|column_3=005", "column_1=0002|column_2=nut|column_3=012");
    assertThat(refusal("a.dat", "0001bolt 005\n0002nut  0129\n0003pin  001\n", widths))
        .hasMessageStartingWith("line 2: it is longer than the 12 characters");
    assertThatThrownBy(() -> spec(widths, "format.options.delimiter=;"))
        .hasMessageContaining("Remove one");
  }

  @Test
  void dashesShowTheColumnsAlsoBelowAMessage() {
    String text =
        "Changed database context to 'shop'.\nid          name                 qty\n----------- -------------------- -----------\n          1 hex bolt                       5\n";
    assertThat(read("a.txt", text).rows()).containsExactly("id=1|name=hex bolt|qty=5");
  }

  @Test
  void dashesAboveTheTotalsDoNotChooseTheColumns() {
    String text =
        HEADER + ROWS + "                 ---------   ---\n                 Total        24\n";
    assertThat(read("a.txt", text).rows()).startsWith("ID=1|FULL NAME=Anna Lee|CITY=Leeds|QTY=5");
  }

  @Test
  void aSpaceInANameAboveShortValuesIsNoGap() {
    assertThat(read("a.txt", "name    Leg length\nKim            0.8\nLee              1\n").rows())
        .startsWith("name=Kim|Leg length=0.8");
  }

  @Test
  void columnsPaddedWithNoBreakSpacesAreNotLoadedAsOne() {
    assertThat(refusal("a.txt", (HEADER + ROWS).replace(' ', '\u00a0')))
        .hasMessageContaining("no columns");
  }

  @Test
  void onePaddedFieldDoesNotJoinTheOthers() {
    String text =
        "1772420645.123    120 192.0.2.1 MISS 1024 GET /a text/html\n1772420646.123   1120 192.0.2.12 HIT 12 GET / text/css\n";
    assertThat(read("access.log", text).values(0)).hasSize(8);
  }
}
