package io.lading.format.grid;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.intoTable;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.lading.format.ReadResult;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderDetectionTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "41,fan,\\N\n42,mop,1.5\n43,rug,2.5\n",
        "NULL,fan,1.5\n42,mop,NaN\n43,rug,2.5\n",
        "1.5e+00,2.5e-01\n3.5e+00,7.5e-01\n4.5e+00,1.2e-01\n",
        "Kim,NULL,red\nLee,York,blue\nAva,Oslo,green\n",
        "1973,NULL\n1973.25,8106\n1973.5,8928\n",
        "A7,116,7\nB8,110/112,4/5\nC9,114/116,5/5\n",
        "tea,$1.50\ncoffee,$2.00\nmilk,$0.90\n",
        "ab-101,kettle,blue\nab-102,toaster,blue\nab-103,kettle,red\n",
        "ann@example.org,admin\nbo@example.org,user\ncy@example.org,user\n"
      })
  void aFirstRowThatIsLikeTheOthersIsData(String text) {
    ReadResult reading = read("a.csv", text);
    assertThat(reading.rows()).hasSize(3).allMatch(row -> row.startsWith("column_1="));
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.header");
  }

  @Test
  void aHeaderOfWordsAboveWordsIsInDoubtUnlessSomethingShowsIt() {
    String cities = "Oslo,Norway\nBern,Switzerland\n";
    assertThat(read("a.csv", cities).warnings())
        .singleElement()
        .asString()
        .contains("could be data", "format.options.header");
    assertThat(read("a.csv", cities, "format.options.header=true").warnings()).isEmpty();
    assertThat(read("a.csv", "city,country\n" + cities).warnings()).isEmpty();
  }

  @Test
  void yearsAreNamesButMayBeAmounts() {
    assertThat(read("a.csv", "Rent,1950,2000\nFood,350,400\nCar,120,90\n").allWarnings())
        .contains("could be data");
    assertThat(read("a.csv", "land,2025,2026\nPeru,350,400\n").warnings()).isEmpty();
    assertThat(read("a.csv", "day,1,2,3\nMon,7,9,8\nTue,5,6,4\n").rows())
        .startsWith("day=Mon|1=7|2=9|3=8");
  }

  @Test
  void factsWithGapsBetweenThemAreTitles() {
    String text =
        "Data Source,Indicators,\n\nLast Updated Date,2026-01-01,\n\nCountry Name,Code,1960,1961,\nAruba,ABW,54608,55811,\nAngola,AGO,5357195,5441333,\n";
    assertThat(read("a.csv", text).rows())
        .hasSize(2)
        .startsWith("Country Name=Aruba|Code=ABW|1960=54608|1961=55811");
  }

  @Test
  void veryLongCellsAreOnlyText() {
    for (String cell :
        List.of(
            "a" + "_b".repeat(50_000),
            "1".repeat(500_000) + "x",
            "2026-01-01 10:00:00 " + "a".repeat(500_000))) {
      assertThat(
              read("a.txt", cell + ",x\nfoo,bar\n" + cell + ",y\n", "format.options.header=false")
                  .rows())
          .hasSize(3);
      assertThat(read("a.txt", cell + ",x\nfoo,bar\n" + cell + ",y\n").rows()).hasSizeBetween(2, 3);
    }
  }

  @Test
  void theTableSettlesWhatTheFileLeavesOpen() {
    String cities = "Oslo,Norway\nBern,Switzerland\n";
    assertThat(read(intoTable("a.csv", cities, "column_1", "column_2")).rows()).hasSize(2);
    ReadResult named = read(intoTable("a.csv", "ort,staat\n" + cities, "ort", "staat"));
    assertThat(named.rows()).startsWith("ort=Oslo|staat=Norway");
    assertThat(named.warnings()).isEmpty();
    assertThat(read(intoTable("a.csv", "a,b\nx,1\ny,2\n", "column_1", "column_2")).rows())
        .startsWith("a=x|b=1");
  }

  static List<Arguments> tallHeaders() {
    return List.of(
        arguments(
            "day,fares,,total\n,air,rail,\n2026-05-04,2,0,2\n2026-05-05,0,4,4\n",
            "day|fares air|fares rail|total"),
        arguments(
            ",2025,,2026,\nland,in,out,in,out\nPeru,1,2,3,4\nChile,5,6,7,8\n",
            "land|2025 in|2025 out|2026 in|2026 out"),
        arguments("shop,sales,\n,2025,2026\nA,1,2\nB,4,5\n", "shop|sales 2025|sales 2026"),
        arguments("time,wind\ns,m/s\n1,2.5\n2,3.5\n", "time s|wind m/s"),
        arguments(",A,A,B\n,x,y,x\nrun,,,\nr1,1,2,3\nr2,4,5,6\n", "run|A x|A y|B x"),
        arguments(
            "name,address,\n,street,town\nAnn,Main St,Ulm\nBo,High St,Aue\n",
            "name|address street|address town"));
  }

  @ParameterizedTest
  @MethodSource("tallHeaders")
  void aHeaderInSeveralRowsIsJoined(String text, String names) {
    ReadResult reading = read("a.csv", text);
    assertThat(String.join("|", reading.prototype().orElseThrow().keys())).isEqualTo(names);
    assertThat(reading.rows()).hasSize(2);
    assertThat(reading.warnings())
        .singleElement()
        .asString()
        .contains("format.options.header_rows");
  }

  @Test
  void oneWordAmongNumbersIsNoSecondRowOfTheHeader() {
    assertThat(read("a.csv", "job,hours\nA,tbc\nB,8\nC,9\n").rows()).hasSize(3);
    ReadResult doubtful = read("a.csv", "job,hours\nA,lots\nB,8\nC,9\n");
    assertThat(doubtful.rows()).hasSize(3);
    assertThat(doubtful.allWarnings()).contains("Line 2 looks like a row of units");
  }

  @Test
  void theOptionAndTheTableOverruleATallHeader() {
    String text = "time,wind\ns,m/s\n1,2.5\n2,3.5\n";
    assertThat(read("a.csv", text, "format.options.header_rows=1").rows())
        .startsWith("time=s|wind=m/s");
    assertThat(read(intoTable("a.csv", text, "time", "wind")).rows()).endsWith("time=2|wind=3.5");
    assertThat(read("a.csv", "a,b\nc,d\nx,y\n", "format.options.header_rows=2").rows())
        .containsExactly("a c=x|b d=y");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Stock report, printed Monday, 2 March 2026\n",
        "Report, March 2026\n",
        "Sales by bin,quarter 1,draft,v2\n",
        "Account,1234\nFrom,2026-01-01\nTo,2026-01-31\n\n"
      })
  void aTitleMayHoldDelimiters(String title) {
    ReadResult reading = read("a.csv", title + "bin,units\n11,40\n12,35\n");
    assertThat(reading.rows()).containsExactly("bin=11|units=40", "bin=12|units=35");
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.skip_rows");
  }

  @Test
  void manyCommentsDoNotHideTheHeader() {
    ReadResult reading =
        read("a.csv", "# a remark; and more\n".repeat(200) + "#\n#id;kg;n\n1;2;3\n4;5;6\n");
    assertThat(reading.rows()).containsExactly("#id=1|kg=2|n=3", "#id=4|kg=5|n=6");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"height\",\"girth\"\n\"oak\",21,3.5\n\"elm\",17,2.25\n",
        "height girth\noak 21 3.5\nelm 17 2.25\n",
        "height\tgirth\noak\t21\t3.5\nelm\t17\t2.25\n"
      })
  void rowNamesWithoutAHeaderCellGetAColumn(String text) {
    ReadResult reading = read("a.txt", text);
    assertThat(reading.rows()).startsWith("column_1=oak|height=21|girth=3.5");
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.row_names");
  }

  @Test
  void aDecimalCommaIsNotTakenForRowNames() {
    String text = "place,temp\nOslo,3,5\nBern,4,2\n";
    assertThat(refusal("a.csv", text))
        .hasMessageStartingWith("line 2: ")
        .hasMessageContaining("format.options.row_names");
    assertThat(read("a.csv", text, "format.options.row_names=true").rows())
        .startsWith("column_1=Oslo|place=3|temp=5");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Kim,Product Manager,New York City\nBob,Engineer,Paris\nCy,Analyst,Rome\n",
        "0,1\n1,3\n2,4\n",
        ",Group,,\nAgree,Never,Often,Agree\nNever,Often,Agree,Often\nOften,Agree,Never,Never\n"
      })
  void aWeakHeaderGetsAWarning(String text) {
    assertThat(read("a.csv", text).allWarnings()).contains("could be data", "options.header");
  }

  @Test
  void aSingleLetterIsAName() {
    assertThat(read("a.csv", "Figures, north and south, 2026\nisle,x\nSkye,1\nMull,2\n").rows())
        .containsExactly("isle=Skye|x=1", "isle=Mull|x=2");
  }

  @Test
  void aFirstRowWithGapsHoldsUnitsOnlyAboveNumbers() {
    assertThat(read("a.csv", "item,cost,n\n,$,-\nbolt,3,1\nnut,4,2\n").rows()).hasSize(2);
    assertThat(read("a.csv", "size,city,cost\nM,Leeds,\n10,York,3\n12,Hull,4\n").rows()).hasSize(3);
    assertThat(read("a.csv", "id,name,n\nNorth side\n1,a,3\n2,b,4\n", QUARANTINE).rejects())
        .containsExactly("2:North side");
  }

  @Test
  void aTableThatHasTheColumnsOfTheUpperRowKeepsGettingThem() {
    String text = "day,fares,,total\n,air,rail,\n2026-05-04,2,0,2\n2026-05-05,0,4,4\n";
    assertThat(read(intoTable("a.csv", text, "day", "fares", "column_3", "total")).rows())
        .endsWith("day=2026-05-05|fares=0|column_3=4|total=4");
    assertThat(read(intoTable("a.csv", text, "day", "fares air", "fares rail", "total")).rows())
        .hasSize(2);
  }

  @Test
  void rowsThatCountUpAreRowNamesUnlessTheHeaderNamesThem() {
    assertThat(read("a.tsv", "name\tage\n1\tKim\t31\n2\tLee\t45\n").rows())
        .startsWith("column_1=1|name=Kim|age=31");
    assertThat(refusal("a.tsv", "id\tname\n1\tKim\t31\n2\tLee\t45\n"))
        .hasMessageContaining("row_names");
    assertThat(refusal("a.csv", "day,temp\n1,3,5\n2,4,2\n")).hasMessageContaining("row_names");
  }
}
