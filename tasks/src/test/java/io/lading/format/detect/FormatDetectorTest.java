package io.lading.format.detect;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatDetectorTest {
  static List<Arguments> impostors() {
    return List.of(
        arguments("a.csv", "{\"n\":1}\n", "named as CSV, but holds JSON"),
        arguments("A.JSON.GZ", "n,s\n1,a\n", "named as JSON, but holds CSV"),
        arguments("a.json", "Access denied\n", "named as JSON, but holds other text"),
        arguments("a.json", "<Error><Code>No</Code></Error>", "named as JSON, but holds XML"),
        arguments("a.snappy.parquet", "n,s\n1,a\n", "named as Parquet, but holds CSV"),
        arguments("a.csv", "PAR1\u0015\0", "named as CSV, but holds Parquet"),
        arguments("a.csv", "\n<!DOCTYPE html><html>", "an HTML page"),
        arguments("a.csv", "%PDF-1.7\n", "a PDF document"),
        arguments("a.xls", "\u00d0\u00cf\u0011\u00e0\u00a1\u00b1", "an Excel workbook"),
        arguments("a", "\u0089PNG\r\n\u001a\n", "a PNG image"),
        arguments("a.csv.xz", "\u00fd7zXZ\0", "the xz data is truncated"),
        arguments("a.tar", "a.csv" + "\0".repeat(252) + "ustar\0", "the tar data is truncated"),
        arguments("a.json", "\0".repeat(4096), "binary data"),
        arguments("README", "These files are sent daily.\nAsk us for more.\n", "plain text"));
  }

  @ParameterizedTest
  @MethodSource("impostors")
  void aFileIsNamedAsWhatItIs(String name, String bytes, String what) {
    assertThat(refusal(name, bytes.getBytes(ISO_8859_1), QUARANTINE)).hasMessageContaining(what);
  }

  @Test
  void randomBytesNeverLoad() {
    Random random = new Random(1);
    byte[] bytes = new byte[300];
    for (int i = 0; i < 300; i++) {
      random.nextBytes(bytes);
      assertThat(refusal("a.csv", bytes, QUARANTINE)).hasMessageContaining("binary data");
    }
  }

  @Test
  void theSpecOverridesTheName() {
    assertThat(read("a.csv", "{\"n\":1}", "format.type=json").rows()).containsExactly("n=1");
    assertThat(refusal("a.json", "{\"n\":1}", "format.type=csv"))
        .hasMessageStartingWith("format.type is CSV, but the file holds JSON.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "a.csv", "a.json.gz", "a.parquet", "a.orc", "a.avro", "a.xml"})
  void anEmptyFileOfAnyNameHasNoRows(String name) {
    assertThat(read(name, "").items()).isEmpty();
  }

  @Test
  void aLongBlankStartHidesNothing() {
    String blank = "\n".repeat(100_000);
    assertThat(read("a", blank + "n,s\n1,a\n").rows()).containsExactly("n=1|s=a");
    assertThat(read("a", blank + "{\"n\":1}").lines()).containsExactly(100_001L);
  }
}
