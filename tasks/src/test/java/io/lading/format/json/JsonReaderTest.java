package io.lading.format.json;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.endless;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.BadFileException;
import io.lading.format.JsonNumber;
import io.lading.format.ReadResult;
import io.lading.format.RecordFields;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonReaderTest {
  /** Lets the cases below use single quotes. */
  private static String json(String text) {
    return text.replace('\'', '"');
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'n':1}\n{'n':'}{'}\n",
        "{'n':1}\r\n\r\n  \r\n{'n':'}{'}",
        "{'n':1}\r{'n':'}{'}\r",
        "{'n':1}{'n':'}{'}",
        "{\n  'n': 1\n}\n{\n  'n': '}{'\n}\n",
        "\uFEFF[\n  {'n': 1},\n  {'n': '}{'}\n]\n",
        "[{'n':1}]\n[]\n[{'n':'}{'}]"
      })
  void everyLayoutGivesTheSameRecords(String text) {
    ReadResult reading = read("no-extension", json(text));
    assertThat(reading.rows()).containsExactly("n=1", "n=}{");
    assertThat(reading.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " \n\r\n", "\uFEFF", "[]", "[\n]\n"})
  void nothingIsASuccessWithNoRows(String text) {
    assertThat(read("a.json", text).items()).isEmpty();
  }

  @Test
  void numbersKeepEveryDigit() {
    ReadResult reading =
        read("a.json", json("{'a':-9223372036854775808,'b':9223372036854775808,'c':1.10,'d':NaN}"));
    assertThat(reading.values(0))
        .containsExactly(
            Long.MIN_VALUE,
            new JsonNumber("9223372036854775808"),
            new JsonNumber("1.10"),
            Double.NaN);
  }

  @Test
  void nestedValuesAndRepeatedKeysArePassedOn() {
    assertThat(
            read("a.json", json("{'a':{'b':[1,null,{'c':true}],'e':{}},'A':false,'a':[]}")).rows())
        .containsExactly("a=(b=[1, null, (c=true)]|e=())|A=false|a=[]");
  }

  @Test
  void recordsWithTheSameKeysShareThem() {
    List<RecordFields> records =
        read("a.json", json("{'a':1,'b':2}{'b':1}{'a':3,'b':4}")).records();
    assertThat(records.get(2).keys()).isSameAs(records.get(0).keys());
  }

  @Test
  void keysThatAreDataSurviveTheCacheOfKeys() {
    List<String> pairs = IntStream.range(0, 200_000).mapToObj(i -> "key" + i + "=1").toList();
    String text = json("{'" + String.join("}\n{'", pairs).replace("=", "':") + "}");
    assertThat(read("a.json", text).rows()).isEqualTo(pairs);
  }

  @Test
  void halfASurrogatePairIsReplacedAndReported() {
    ReadResult reading = read("a.json", json("{'s':'\\ud83d\\ude00'}\n{'s':'cut \\ud83d'}"));
    assertThat(reading.rows()).containsExactly("s=😀", "s=cut \uFFFD");
    assertThat(reading.warnings()).singleElement().asString().contains("Line 2", "surrogate");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'meta':{'items':[{'n':0}]},'data':{'skip':'x','items':[{'n':1},{'n':2}]},'next':null}",
        "{'data':{'items':[{'n':1}]}}\n{'data':{'items':null}}\n{'data':{'items':{'n':2}}}",
        "[{'data':{'items':[{'n':1}]}},{'data':{'items':[{'n':2}]}}]",
        "{'data.items':[{'n':1},{'n':2}]}"
      })
  void recordsAreTakenFromTheirEnvelope(String text) {
    assertThat(read("a.json", json(text), "format.records=data.items").rows())
        .containsExactly("n=1", "n=2");
  }

  @Test
  void anEnvelopeIsStreamedWhateverItsSize() {
    String text = json("{'Records':[" + "{'n':1},".repeat(50_000) + "{'n':2}]}");
    String limit = "format.options.max_record_size=100kB";
    assertThat(read("a.json", text, limit, "format.records=Records").rows()).hasSize(50_001);
    assertThat(refusal("a.json", text, limit)).hasMessageContaining("set format.records");
  }

  @Test
  void aMissingEnvelopeNamesTheKeysThatAreThere() {
    assertThat(refusal("a.json", json("{'records':[{'n':1}],'v':2}"), "format.records=Records"))
        .hasMessageContaining("nothing at Records, only [records, v]");
  }

  @Test
  void anEnvelopeGetsAHint() {
    assertThat(read("a.json", json("{'data':{'items':[{'n':1}]}}")).warnings())
        .singleElement()
        .asString()
        .endsWith("format.records: data.items");
    assertThat(
            read("a.json", json("{'type':'FeatureCollection','features':[{'n':1}]}")).allWarnings())
        .endsWith("format.records: features");
    String page = json("{'done':true,'links':[{'a':1}],'body':{'n':2,'shops':[{'n':1},{'n':2}]}}");
    assertThat(read("a.json", page).allWarnings()).endsWith("format.records: body.shops");
    assertThat(read("a.json", page + page).warnings()).isEmpty();
    assertThat(read("a.json", json("{'count':1,'next':null,'users':[{'n':1}]}")).allWarnings())
        .endsWith("format.records: users");
    assertThat(read("a.json", json("{'tags':['x']}")).warnings()).isEmpty();
    assertThat(read("a.json", json("{'id':1,'lines':[{'n':1}]}")).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "{'n':,}          ~ unexpected character ','",
        "{'n':oops}       ~ unrecognized token 'oops'",
        "{'n':1,}         ~ trailing comma",
        "{'n':'open}      ~ a string is not closed",
        "{'n':007}        ~ Leading zeroes",
        "{“n”:1}          ~ curly quote",
        "{'n':            ~ the record is not closed",
        "// a note        ~ comments are not allowed",
        "[1, 2]           ~ must be a JSON object",
        "404 not found    ~ must be a JSON object",
        "'text'           ~ must be a JSON object",
        "[INFO] started   ~ unrecognized token 'INFO'"
      })
  void aBadLineFailsTheFileOrIsQuarantinedAlone(String line, String cause) {
    String text = json("{'n':1}\r\n" + line + "\r\n{'n':3}\r\n{'n':4}\r\n");
    assertThat(refusal("a.json", text))
        .hasMessageStartingWith("line 2: ")
        .hasMessageContaining(cause)
        .hasMessageContaining("format.bad_records: quarantine");
    ReadResult reading = read("a.json", text, QUARANTINE);
    assertThat(reading.rows()).containsExactly("n=1", "n=3", "n=4");
    assertThat(reading.rejects()).containsExactly("2:" + json(line));
    assertThat(reading.lines()).containsExactly(1L, 2L, 3L, 4L);
  }

  @Test
  void badFirstAndLastLinesAreQuarantined() {
    ReadResult reading = read("a", json("oops\nagain\n{'n':1}\n{'n'"), QUARANTINE);
    assertThat(reading.rows()).containsExactly("n=1");
    assertThat(reading.rejects()).containsExactly("1:oops", "2:again", json("4:{'n'"));
  }

  @Test
  void aBadObjectAmongJoinedOnesIsQuarantinedAlone() {
    ReadResult reading = read("a", json("{'n':1}{'s':'}\\'{','n':oops}{'n':3}"), QUARANTINE);
    assertThat(reading.rows()).containsExactly("n=1", "n=3");
    assertThat(reading.rejects()).containsExactly(json("1:{'s':'}\\'{','n':oops}"));
  }

  @Test
  void objectsInsideABadRecordDoNotBecomeRows() {
    String bad = json("{\n  'n': oops,\n  'parts': [\n    {'n': 9}\n  ]\n}");
    ReadResult reading = read("a.json", bad + json("\n{\n  'n': 2\n}\n"), QUARANTINE);
    assertThat(reading.rows()).containsExactly("n=2");
    assertThat(reading.rejects()).containsExactly("1:" + bad);
  }

  @Test
  void badElementsOfAnEnvelopeAreQuarantined() {
    String text = json("{'a':{'b':[\n{'n':x},\n{'n':2},\n7,\n'eight',{'n':y}\n],'c':1}}");
    ReadResult reading = read("a.json", text, QUARANTINE, "format.records=a.b");
    assertThat(reading.rows()).containsExactly("n=2");
    assertThat(reading.rejects())
        .containsExactly(json("2:{'n':x}"), "4:7", json("5:'eight'"), json("5:{'n':y}"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"[{'n':1},{'n':2}", "[{'n':1},{'n':", "[{'n':1},", "[{'n':1},{'n':'a"})
  void aCutArrayFailsEvenUnderQuarantine(String text) {
    assertThat(refusal("a.json", json(text), QUARANTINE)).hasMessageContaining("truncated");
  }

  @Test
  void linesAndRawTextStayRightAcrossManyBuffers() {
    StringBuilder text = new StringBuilder();
    List<String> rejects = new ArrayList<>();
    for (int line = 1; line <= 30_000; line++) {
      String record = json("{'é':" + line + (line % 7 == 0 ? "" : "}"));
      text.append(record).append("\r\n");
      if (line % 7 == 0) {
        rejects.add(line + ":" + record);
      }
    }
    ReadResult reading = read("a.json", text.toString(), QUARANTINE);
    assertThat(reading.rejects()).isEqualTo(rejects);
    assertThat(reading.rows()).hasSize(30_000 - rejects.size()).endsWith("é=30000");
    assertThat(reading.lines()).endsWith(30_000L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "{'s':'  ~ x     ~ larger than the limit of 32.0 MB",
        "{'a':[  ~ 0,    ~ 2,000,000 values",
        "{'a':   ~ [     ~ deeper than the limit of 100",
        "{'a':   ~ {'a': ~ deeper than the limit of 100",
        "{'n':   ~ 1     ~ limit",
        "{'      ~ k     ~ 10000 characters for a key"
      })
  void anEndlessRecordIsRefused(String start, String filler, String cause) {
    BadFileException refusal = refusal(endless("a.json", json(start), json(filler)), QUARANTINE);
    assertThat(refusal.kind()).isEqualTo(BadFileException.BadFileKind.LIMIT_EXCEEDED);
    assertThat(refusal).hasMessageStartingWith("line 1: ").hasMessageContaining(cause);
  }
}
