package io.lading.format.csv;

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

class CsvLayoutTest {
  private static final List<String> ROWS = List.of("id=1|town=Ulm|kg=20", "id=2|town=Aue|kg=30");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,town,kg\n1,Ulm,20\n2,Aue,30",
        "id;town;kg\r\n1;Ulm;20\r\n2;Aue;30\r\n\u001a",
        "id\ttown\tkg\r1\tUlm\t20\r2\tAue\t30\r",
        "id|town|kg\n1|Ulm|20\r\n2|Aue|30\n",
        "id town kg\n1 Ulm 20\n2 Aue 30\n",
        " id  town   kg\n  1  Ulm    20\n  2  Aue    30 \n",
        "id\u0001town\u0001kg\n1\u0001Ulm\u000120\n2\u0001Aue\u000130\n",
        "sep=:\nid:town:kg\n1:Ulm:20\n2:Aue:30\n",
        "\uFEFF\"sep=;\"\r\nid;town;kg\r\n1;Ulm;20\r\n2;Aue;30\r\n",
        "id, town, kg\n1, Ulm, 20\n2, \"Aue\", 30\n",
        "id | town | kg\n1  | Ulm  | 20\n2  | Aue  | 30\n",
        "\n,,\nid,town,kg\n\n1,Ulm,20\n   \n,,\n2,Aue,30\n\"\",\"\",\"\"\n\n",
        "id,town,kg,\n1,Ulm,20,\n2,Aue,30,\n",
        "id,town,kg\n1,\"Ulm\"\t,20\n2,Aue,30\n",
        "\"id\",\"town\",\"kg\"\n\"1\",\"Ulm\",\"20\"\n\"2\",\"Aue\",\"30\"\n"
      })
  void ordinaryDialectsNeedNoOptionAndGiveNoWarning(String text) {
    ReadResult reading = read("export.txt", text);
    assertThat(reading.rows()).isEqualTo(ROWS);
    assertThat(reading.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Deliveries\n",
        "Deliveries;;\n;;\n",
        "Deliveries, March 2026\n\n",
        "Deliveries, March, all depots\n",
        "# Exported: 2026-03-01\n# Source: depot; north\n",
        "Account;1234\nPeriod;March\n\n",
        "Account;1234;\nPeriod;March;\n;;\n",
        "Where;;\n",
        "Deliveries;;\nMade;2026-03-01;\n",
        "\"Deliveries\nby town\";;\n",
        "\"Best\" deliveries of the \"year\"\n"
      })
  void titlesAboveTheHeaderAreLeftOutWithAWarning(String title) {
    ReadResult reading = read("a.csv", title + "id;town;kg\n1;Ulm;20\n2;Aue;30\n");
    assertThat(reading.rows()).isEqualTo(ROWS);
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.skip_rows");
  }

  static List<Arguments> lookalikes() {
    return List.of(
        arguments("a;b\n1,5;2,5\n3,5;4,5\n", "a=1,5|b=2,5"),
        arguments("price, net;count\n1,5;2\n3,5;4\n", "price, net=1,5|count=2"),
        arguments(
            "Sales, March\ntown;price\nUlm;3,50\nAue;4,50\nHof;1,25\n", "town=Ulm|price=3,50"),
        arguments("id,path\n1,a|b|c\n2,d|e|f\n3\n", "id=1|path=a|b|c"),
        arguments("a,b,c\n1,x;y\n2,x;z,3\n4,x;w\n", "a=1|b=x;y|c=null"),
        arguments("id\tnote\n1\ta, b, c\n2\td, e, f\n", "id=1|note=a, b, c"),
        arguments("full name\nAnn Lee\nBo Li\n", "full name=Ann Lee"),
        arguments("street address\n12 Main\n7 High\n", "street address=12 Main"),
        arguments("tags\nplain\na;b\nother\n", "tags=plain"),
        arguments("Staff,\n,\nname,town\nAnn,Ulm\n", "name=Ann|town=Ulm"),
        arguments("Staff\nname,town,team\nAnn,Ulm,red\n", "name=Ann|town=Ulm|team=red"),
        arguments("#id,name\n1,Ann\n", "#id=1|name=Ann"),
        arguments(",name\nx,Ann\ny,Bo\n", "column_1=x|name=Ann"),
        arguments("name,\nAnn,x\nBo,y\n", "name=Ann|column_2=x"),
        arguments(",,a,b\nx,y,1,2\nx,z,3,4\n", "column_1=x|column_2=y|a=1|b=2"),
        arguments("land,2025,2026\nPeru,1,2\n", "land=Peru|2025=1|2026=2"),
        arguments("Output\nland,2025,2026\nPeru,1,2\n", "land=Peru|2025=1|2026=2"),
        arguments("land,2026-01-01\nPeru,1\n", "land=Peru|2026-01-01=1"),
        arguments(",0,1\n0,5,6\n", "column_1=0|0=5|1=6"),
        arguments("[id],[name]\n1,Ann\n", "[id]=1|[name]=Ann"),
        arguments("<id>,<name>\n1,Ann\n", "<id>=1|<name>=Ann"),
        arguments("ORCID,PAR1\n1,2\n", "ORCID=1|PAR1=2"),
        arguments("a,b\n x ,y\n", "a= x |b=y"),
        arguments("```csv\na,b\n1,2\n```\n", "a=1|b=2"));
  }

  @ParameterizedTest
  @MethodSource("lookalikes")
  void lookalikesDoNotMislead(String text, String firstRow) {
    assertThat(read("a.csv", text).rows()).startsWith(firstRow).noneMatch(row -> row.contains("`"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b\nx,y,z\np,q,r\n",
        "id,name\n1,a,x\n2,b,y\n",
        "amount\n1,5\n2,5\n",
        "name\nLee, Ann\nLi, Bo\n",
        "id,name\nA1,Ann,x\n\nB2,Bo,x,y\nC3,Cy,x,y\n"
      })
  void aHeaderThatIsTooShortIsNotTakenForATitle(String text) {
    assertThat(refusal("a.csv", text)).hasMessageStartingWith("line 2: ");
  }

  @Test
  void aDelimiterAtTheEndOfEveryRowIsIgnored() {
    ReadResult reading = read("a.csv", "id,town,kg\n1,Ulm,20,\n2,Aue,30,\n");
    assertThat(reading.rows()).isEqualTo(ROWS);
    assertThat(reading.warnings()).singleElement().asString().contains("end with a delimiter");
  }

  @Test
  void aFirstRowOfDataIsKept() {
    String text = "1,Ulm,2026-01-01\n2,Aue,2026-01-02\n";
    ReadResult reading = read("a.csv", text);
    assertThat(reading.rows()).hasSize(2).startsWith("column_1=1|column_2=Ulm|column_3=2026-01-01");
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.header");
    assertThat(read("a.csv", text, "format.options.header=true").rows())
        .containsExactly("1=2|Ulm=Aue|2026-01-01=2026-01-02");
  }

  @Test
  void backslashEscapesAreRecognised() {
    ReadResult reading = read("a.csv", "n,s\n1,\"say \\\"go\\\", now\"\n2,\"a\\\\b\"\n3,\\N\n");
    assertThat(reading.rows()).containsExactly("n=1|s=say \"go\", now", "n=2|s=a\\b", "n=3|s=null");
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.escape");
  }

  static List<Arguments> overrides() {
    return List.of(
        arguments("delimiter=;", "a,b;c\n1,2;3\n", "a,b=1,2|c=3"),
        arguments("delimiter=tab", "a,b,c\td\n1,2,3\t4\n", "a,b,c=1,2,3|d=4"),
        arguments("quote='", "a,b\n'1,2','it''s'\n", "a=1,2|b=it's"),
        arguments("quote=none", "a,b\n\"1,2\"\n", "a=\"1|b=2\""),
        arguments("escape=\\", "a,b\n1\\,2,x\\\ny\n", "a=1,2|b=x\ny"),
        arguments("comment=#", "# one\na,b\n# two, \"three\n1,2\n", "a=1|b=2"),
        arguments("header=false", "a,b\n", "column_1=a|column_2=b"),
        arguments("trim=true", "a,b\n x ,\" y \"\n", "a=x|b= y "),
        arguments("trim=false", "a, b\n1, y\n", "a=1| b= y"),
        arguments("skip_rows=2", "x,\"y\np,q\na,b\n1,2\n", "a=1|b=2"),
        arguments("skip_rows=0", "T,,\na,b,c\n", "T=a|column_2=b|column_3=c"));
  }

  @ParameterizedTest
  @MethodSource("overrides")
  void everyGuessCanBeOverridden(String option, String text, String row) {
    ReadResult reading = read("a.csv", text, "format.options." + option);
    assertThat(reading.rows()).containsExactly(row);
    // Where every cell is a letter, the header is in doubt whatever the option is.
    assertThat(reading.warnings()).allMatch(warning -> warning.contains("could be data"));
  }

  @Test
  void theDescriptionGivesTheDialect() {
    assertThat(read("a.tsv", "a\tb\n1\t2\n").description()).isEqualTo("CSV, separated by tabs");
  }
}
