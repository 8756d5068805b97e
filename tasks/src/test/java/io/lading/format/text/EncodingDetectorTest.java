package io.lading.format.text;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.ReadResult;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingDetectorTest {
  private static final String ASCII_ROWS = "n,s\n" + "1,plain\n".repeat(30_000);

  /** The UTF-8 bytes of a text, one character each, to be mixed with other bytes. */
  private static String utf8(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-8,false",
    "UTF-16LE,true",
    "UTF-16LE,false",
    "UTF-16BE,true",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "UTF-32BE,true"
  })
  void unicodeIsReadWithOrWithoutAMark(String encoding, boolean marked) {
    Charset charset = Charset.forName(encoding);
    String mark = marked ? "\uFEFF" : "";
    ReadResult csv =
        read("a.csv", (mark + "n\ts\r\n" + "1\té😀中\r\n".repeat(20_000)).getBytes(charset));
    assertThat(csv.rows()).hasSize(20_000).containsOnly("n=1|s=é😀中");
    assertThat(csv.warnings()).isEmpty();
    assertThat(read("a", (mark + "{\"s\":\"é\"}").getBytes(charset)).rows()).containsExactly("s=é");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "windows-1252 ~ Größe: 5 € – “süß” à l’été",
        "windows-1252 ~ São João, coração, ação",
        "windows-1251 ~ Доставка товара по городу и области на следующей неделе после оплаты",
        "windows-1253 ~ Η παράδοση των προϊόντων θα γίνει την επόμενη εβδομάδα από το κατάστημα",
        "Shift_JIS    ~ ご注文の商品は来週の月曜日にお届けします。よろしくお願いいたします",
        "GBK          ~ 我们的产品将在下个星期一送到您的公司，请在收到以后和我们联系",
        "EUC-KR       ~ 주문하신 상품은 다음 주 월요일에 배송이 될 예정입니다 이용해 주셔서 감사합니다"
      })
  void aLegacyCodePageIsGuessedWithAWarning(String encoding, String text) {
    ReadResult reading =
        read("a.csv", ("n;s\n1;" + text + "\n").getBytes(Charset.forName(encoding)));
    assertThat(reading.rows()).containsExactly("n=1|s=" + text);
    assertThat(reading.warnings()).singleElement().asString().contains("format.options.encoding");
  }

  @ParameterizedTest
  @CsvSource({"IBM850,Köln", "windows-1250,Wrocław", "windows-1251,Омск", "Shift_JIS,東京"})
  void anUnclearCodePageMustBeStated(String encoding, String town) {
    byte[] bytes = ("n,s\n1," + town + "\n").getBytes(Charset.forName(encoding));
    assertThat(refusal("a.csv", bytes))
        .hasMessageContainingAll("line 2", "format.options.encoding");
    ReadResult stated = read("a.csv", bytes, "format.options.encoding=" + encoding);
    assertThat(stated.rows()).containsExactly("n=1|s=" + town);
    assertThat(stated.warnings()).isEmpty();
  }

  @Test
  void theFirstAccentSettlesTheEncodingHoweverLateItComes() {
    for (Charset charset : new Charset[] {UTF_8, ISO_8859_1}) {
      assertThat(read("a.csv", (ASCII_ROWS + "2,Café").getBytes(charset)).rows())
          .hasSize(30_001)
          .endsWith("n=2|s=Café");
    }
  }

  @Test
  void mixedEncodingsFailAtTheirLine() {
    String filler = "1,plain\n".repeat(30_000);
    String strayByte = utf8("n,s\n1,Köln\n") + filler + "2,Café\n";
    assertThat(refusal("a.csv", strayByte.getBytes(ISO_8859_1), QUARANTINE))
        .hasMessageStartingWith("line 30003: the byte 0xE9 is not valid in UTF-8");
    String strayUtf8 = "n,s\n1,Köln\n" + filler + utf8("2,Café\n");
    assertThat(refusal("a.csv", strayUtf8.getBytes(ISO_8859_1)))
        .hasMessageStartingWith("line 30003: the text mixes UTF-8");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\u00c0\u0080", "\u00ed\u00a0\u0080", "\u00f4\u0090\u0080\u0080"})
  void overlongAndSurrogateFormsAreNotUtf8(String bytes) {
    byte[] text = ("n,s\n1," + bytes + "\n").getBytes(ISO_8859_1);
    assertThat(refusal("a.csv", text, "format.options.encoding=utf-8"))
        .hasMessageContaining("not valid in UTF-8");
  }

  @Test
  void aFileCutInsideACharacterFails() {
    for (Charset charset : new Charset[] {UTF_8, UTF_16LE}) {
      byte[] whole = "\uFEFFn,s\n1,中文".getBytes(charset);
      assertThat(refusal("a.csv", Arrays.copyOf(whole, whole.length - 1)))
          .hasMessageContaining("truncated");
    }
  }
}
