package io.lading.format.csv;

import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.lading.format.Cell;
import io.lading.format.ReadResult;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseDumpTest {
  private static List<String> secondColumn(ReadResult reading) {
    return reading.records().stream()
        .map(row -> row.value(1) instanceof Cell cell ? cell.text() : "<null>")
        .toList();
  }

  static List<Arguments> dumps() {
    return List.of(
        arguments(
            "PostgreSQL",
            "1\ta\\nb\\tc\t1\n2\tC:\\\\tmp\t2\n3\t\\N\t\\N\n\\.\n",
            List.of("a\nb\tc", "C:\\tmp", "<null>")),
        arguments(
            "MySQL",
            "1\ta\\\tb\t\\N\n2\tc\\\nd\tx\n3\te\r\\\nf\\0\ty\n",
            List.of("a\tb", "c\nd", "e\r\nf\0")),
        arguments(
            "MySQL, enclosed",
            "1,\"a \\\"b\\\"\",\\N\n2,\"c\\\\d\",\"x\"\n3,\\N,\"y\"\n",
            List.of("a \"b\"", "c\\d", "<null>")),
        arguments(
            "Redshift",
            "1|two\\\nlines|6\n2|a\\|b|9\n3||7\n",
            List.of("two\nlines", "a|b", "<null>")),
        arguments(
            "Redshift, last column", "1|two\\\nlines\n2|b\n3|c\n", List.of("two\nlines", "b", "c")),
        arguments(
            "Snowflake", "1,a\\,b,x\n2,\\\\N,y\n3,\\N,z\n", List.of("a,b", "<null>", "<null>")));
  }

  @ParameterizedTest
  @MethodSource("dumps")
  void escapesAndNullsAreRead(String database, String text, List<String> values) {
    ReadResult reading = read("part_00", text);
    assertThat(secondColumn(reading)).as(database).isEqualTo(values);
    assertThat(reading.allWarnings()).contains("format.options.escape: none");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"C:\\temp\\new", "D:\\bin\\", "\\\\server\\share", "{\"a\":\"x\\ny \\\"q\\\"\"}"})
  void backslashesThatNoDatabaseWroteAreText(String value) {
    assertThat(secondColumn(read("a.tsv", "1\t" + value + "\n2\tplain\n3\tmore\n")))
        .containsExactly(value, "plain", "more");
  }

  @Test
  void aLateLineMayShowThatEarlierBackslashesWereText() {
    String text = "1\tCORP\\tom\n" + "2\tx\n".repeat(50_000) + "3\tCORP\\ann\n";
    assertThat(secondColumn(read("a.tsv", text))).startsWith("CORP\\tom").endsWith("CORP\\ann");
  }

  @Test
  void aLateEscapeAlsoAppliesToEarlierLines() {
    String text = "id,s\n1,\"a\\\\b\"\n" + "2,\"c\"\n".repeat(50_000) + "3,\"x \\\"y\\\", z\"\n";
    assertThat(secondColumn(read("a.csv", text)))
        .hasSize(50_002)
        .startsWith("a\\b")
        .endsWith("x \"y\", z");
  }

  @Test
  void sequencesThatNothingExplainsAreKeptWithAWarning() {
    String text = "id\tnote\n1\ta\\nb\n2\tc\n";
    ReadResult reading = read("a.tsv", text);
    assertThat(secondColumn(reading)).startsWith("a\\nb");
    assertThat(reading.warnings())
        .singleElement()
        .asString()
        .contains("Line 2", "format.options.escape_sequences");
    assertThat(secondColumn(read("a.tsv", text, "format.options.escape_sequences=true")))
        .startsWith("a\nb");
    assertThat(read("a.tsv", text, "format.options.escape=none").warnings()).isEmpty();
    assertThat(secondColumn(read("a.tsv", text, "format.options.escape=\\"))).startsWith("a\\nb");
  }

  @Test
  void aDumpHasNoQuoting() {
    assertThat(secondColumn(read("a", "1\t\"Whole\"\t\\N\n2\tplain\tb\n3\t\"Half\tc\n")))
        .containsExactly("\"Whole\"", "plain", "\"Half");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,name\n--,----\n1,hex bolt\n2,NULL\n\n(2 rows affected)\n",
        "id  ,name     \n----,---------\n   1,hex bolt \n   2,NULL     \n\n(2 rows affected)\n",
        "id   name\n---- ---------\n   1 hex bolt\n   2 NULL\n\n(2 rows affected)\n",
        " id |   name   \n----+----------\n  1 | hex bolt\n  2 | \n(2 rows)\n\n"
      })
  void theRuleAndTheRowCountOfAnSqlClientAreLeftOut(String text) {
    ReadResult reading = read("a.txt", text);
    assertThat(reading.rows()).containsExactly("id=1|name=hex bolt", "id=2|name=null");
    assertThat(reading.roles()).isEqualTo("header=1 rows=2 empty=1 note=1 border=1");
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void aRowCountThatDisagreesIsReported() {
    assertThat(read("a.csv", "id,name\n--,----\n1,a\n\n(3 rows affected)\n").allWarnings())
        .contains("says that it has 3 rows, but it has 1");
  }

  @Test
  void aBackslashEscapesASingleQuoteToo() {
    assertThat(read("a.csv", "id;name\n1;'it\\'s'\n2;'c;d'\n").rows())
        .containsExactly("id=1|name=it's", "id=2|name=c;d");
  }

  @Test
  void aDriveAtTheEndOfALineJoinsNoRows() {
    assertThat(read("a.csv", "path,sku\nC:\\new,K1\nD:\\\nE:\\old,K2\n").rows()).hasSize(3);
  }

  @Test
  void theRuleUnderNamesOfOneLetterIsNoRow() {
    assertThat(read("a.csv", "x,y\n-,-\n1,2\n\n(1 rows affected)\n").rows())
        .containsExactly("x=1|y=2");
  }

  @Test
  void aFrameOfBoxCharactersIsLeftOut() {
    String text = "┌────┬──────┐\n│ id │ name │\n├────┼──────┤\n│  1 │ bolt │\n└────┴──────┘\n";
    assertThat(read("a.txt", text).rows()).containsExactly("id=1|name=bolt");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "COPY public.part (id, name) FROM stdin;\n1\tbolt\n2\t\\N\n\\.\n",
        "--\n-- A dump\n--\n\nSET lock_timeout = 0;\nCREATE TABLE part (id int);\n",
        "INSERT INTO part VALUES (1,'bolt');\nINSERT INTO part VALUES (2,'nut');\n"
      })
  void aScriptIsNotTakenForATable(String text) {
    assertThat(refusal("dump.sql", text)).hasMessageContainingAll("an SQL script", "COPY TO");
  }
}
