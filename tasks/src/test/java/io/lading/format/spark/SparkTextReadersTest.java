package io.lading.format.spark;

import static io.lading.format.ReadResult.QUARANTINE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.format.BadFileException;
import io.lading.format.Cell;
import io.lading.format.ReadResult;
import io.lading.format.detect.RecordReaderFactory;
import io.lading.spark.SparkRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SparkTextReadersTest {
  private static final String ENGINE = "run.engine=spark";
  private static final SparkRuntime SPARK = new SparkRuntime();

  @AfterAll
  static void stopSpark() {
    SPARK.close();
  }

  private static ReadResult read(String name, byte[] bytes, String... settings) {
    return ReadResult.read(
        new RecordReaderFactory(ReadResult.spec(settings), SPARK), ReadResult.input(name, bytes));
  }

  private static ReadResult read(String name, String text, String... settings) {
    return read(name, text.getBytes(UTF_8), settings);
  }

  private static void assertRefused(String name, String text, String cause, String... settings) {
    assertThatThrownBy(() -> read(name, text, settings))
        .isInstanceOf(BadFileException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void theRootsChildrenAreTheRecords() {
    ReadResult reading =
        read(
            "feed",
            """
            <?xml version="1.0" encoding="ISO-8859-1"?>
            <!DOCTYPE orders>
            <orders xmlns:x="urn:x">
              <order id="007"><x:town>Köln &amp; Ulm</x:town><fee unit="EUR">1.50</fee>
                <tag>a</tag><tag><![CDATA[</order>]]></tag></order>
              <!-- <order id="0"/> -->
              <order id="8"><x:town/></order>
            </orders>
            """
                .getBytes(ISO_8859_1));
    assertThat(reading.rows())
        .containsExactly(
            "id=007|fee=(value=1.50|unit=EUR)|tag=[a, </order>]|x:town=Köln & Ulm",
            "id=8|fee=null|tag=null|x:town=null");
    assertThat(reading.values(0)).startsWith(new Cell("007"));
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void anUnclearRecordElementIsReportedAndCanBeNamed() {
    String text = "<r><sent>today</sent><all><it><n>1</n></it><it><n>2</n></it></all></r>";
    assertThat(read("a.xml", text).rows()).containsExactly("all=(it=[(n=1), (n=2)])|sent=today");
    assertThat(read("a.xml", text).warnings())
        .singleElement()
        .asString()
        .contains("format.records");
    assertThat(read("a.xml", text.getBytes(UTF_16), "format.records=it").rows())
        .containsExactly("n=1", "n=2");
    assertRefused(
        "a.xml", text, "no element named item, only [r, sent, all", "format.records=item");
    assertThat(read("a.xml", "<orders/>").items()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"<r day='1'><o><n>1</n></o></r>", "<r id='1'/>", "<r>text</r>"})
  void dataOnTheRootIsNotLeftOutSilently(String text) {
    assertThat(read("a.xml", text).warnings())
        .singleElement()
        .asString()
        .contains("format.records");
    assertThat(read("a.xml", text, "format.records=r").rows()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "<o><n>2", "<o><n>2</o></n></r>", "<o>&nbsp;</o></r>", "</r><r/>"})
  void malformedXmlFailsEvenUnderQuarantine(String rest) {
    assertRefused(
        "a.xml", "<r><o><n>1</n></o>\n" + rest, "line 2: the XML is malformed", QUARANTINE);
  }

  @Test
  void xmlNeverPullsInAnotherFile(@TempDir Path folder) throws IOException {
    Path other = Files.writeString(folder.resolve("other.dtd"), "<!ENTITY e 'from elsewhere'>");
    String body = "<r><o><n>&e;</n></o></r>";
    String internal = "<!DOCTYPE r [<!ENTITY e SYSTEM '" + other.toUri() + "'>]>";
    assertRefused("a.xml", internal + body, "never expanded");
    String external = "<!DOCTYPE r SYSTEM '" + other.toUri() + "'>";
    assertRefused("a.xml", external + body, "never expanded");
    assertThat(read("a.xml", external + body.replace("&e;", "1")).rows()).containsExactly("n=1");
  }

  @Test
  void limitsHoldBeforeSparkReads() {
    String limit = "format.options.max_record_size=100kB";
    String large = "x".repeat(300_000);
    assertRefused("a.xml", "<r>" + "<a>".repeat(200), "nested deeper");
    assertRefused("a.xml", "<r><o a='" + large + "'/></r>", "larger than the limit", limit);
    assertRefused(
        "a.xml", "<r><o>" + "<n>1</n>".repeat(30_000) + "</o></r>", "larger than the limit", limit);
    assertRefused("a.csv", "n\n" + large, "line 2: the record is larger", limit, ENGINE);
    assertRefused(
        "a.json",
        "[" + "{},\n".repeat(30_000) + "{}]",
        "With multiLine",
        limit,
        ENGINE,
        "format.options.multiLine=TRUE");
  }

  /** A name, the text with a place for more records, one record, and a setting. */
  static Stream<Arguments> layouts() {
    return Stream.of(
        Arguments.of("a.xml", "<r>%s<o><n>1</n></o></r>", "<o><n>2</n></o>", "inferSchema=true"),
        Arguments.of("a.json", "%s{\"n\":1}\n", "{\"n\":2}\n", "multiLine=false"),
        Arguments.of("a.json", "[%s{\"n\":1}]", "{\"n\":2},\n", "multiLine=true"),
        Arguments.of("a.csv", "n,s\n%s1,a\n", "2,b\n", "inferSchema=true"),
        Arguments.of("a.csv", "n,s\n%s1,a\n", "2,b\n", "multiLine=true"));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void readingStartsNoSparkJob(String name, String text, String record, String option) {
    var scheduler = SPARK.session(Map.of()).sparkContext().dagScheduler();
    int jobs = scheduler.numTotalJobs();
    RecordReaderFactory readers =
        new RecordReaderFactory(ReadResult.spec(ENGINE, "format.options." + option), SPARK);
    for (int more = 1; more <= 3; more++) {
      byte[] bytes = text.replace("%s", record.repeat(more)).getBytes(UTF_8);
      assertThat(ReadResult.read(readers, ReadResult.input(name, bytes)).rows()).hasSize(more + 1);
    }
    assertThat(scheduler.numTotalJobs()).isEqualTo(jobs);
  }

  @Test
  void sparksOwnOptionsApply() {
    ReadResult csv =
        read(
            "a.csv",
            "n;day;s\n1;31.01.2026;-\n",
            ENGINE,
            "format.options.sep=;",
            "format.options.inferschema=true",
            "format.options.dateFormat=dd.MM.yyyy",
            "format.options.nullValue=-");
    assertThat(csv.values(0)).containsExactly(1, LocalDate.of(2026, 1, 31), null);
    assertThat(csv.description()).isEqualTo("CSV, read by Spark");
    assertThat(
            read(
                    "a.json",
                    "{n:1,'s':{'t':['x']}}",
                    ENGINE,
                    "format.options.allowUnquotedFieldNames=true")
                .rows())
        .containsExactly("n=1|s=(t=[x])");
  }

  @Test
  void aRecordThatSparkFindsMalformedIsABadRecord() {
    String json = "{\"n\":1}\n{\"n\":oops}\n{\"n\":3}\n";
    assertRefused("a.json", json, "record 2: ", ENGINE);
    ReadResult reading = read("a.json", json, ENGINE, QUARANTINE);
    assertThat(reading.rows()).containsExactly("n=1", "n=3");
    assertThat(reading.rejects()).containsExactly("2:{\"n\":oops}");
    assertThat(read("a.json", "{oops\n", ENGINE, QUARANTINE).rejects()).containsExactly("1:{oops");
    assertThat(read("a.csv", "n,s\n1,a\n2,b,c\n", ENGINE, QUARANTINE).rejects())
        .containsExactly("2:2,b,c");
  }
}
