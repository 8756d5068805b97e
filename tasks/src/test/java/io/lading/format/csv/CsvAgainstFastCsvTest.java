package io.lading.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.SpareCores;
import io.lading.format.ReadResult;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded random tables, read by Lading and by FastCSV. */
class CsvAgainstFastCsvTest {
  private static final List<String> PIECES =
      List.of(
          "a", "word", "1234567", "-1.5", " ", "é", "€", "😀", ",", ";", "\t", "\"", "\"\"", "\n",
          "\r\n", "\r", "\\", "'", "#", ":");

  private static String cell(Random random, int pieces) {
    StringBuilder cell = new StringBuilder();
    for (int i = random.nextInt(5); i > 0; i--) {
      cell.append(PIECES.get(random.nextInt(random.nextInt(4) == 0 ? pieces : 8)));
    }
    return cell.toString();
  }

  private static void check(int seed, int rows, SpareCores cores) {
    Random random = new Random(seed);
    char delimiter = ",;\t|".charAt(random.nextInt(4));
    String lineBreak = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
    boolean quotesAll = random.nextInt(4) == 0;
    // A cell that ends in a colon is looked at by itself, which keeps a large file's blocks short.
    int pieces = PIECES.size() - (rows > 1000 ? 1 : 0);
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < rows; row++) {
      text.append(
              FastCsvComparison.row(
                  row, List.of(cell(random, pieces), cell(random, pieces)), delimiter, quotesAll))
          .append(row < rows - 1 || random.nextBoolean() ? lineBreak : "");
    }
    FastCsvComparison.check(text.toString(), delimiter, cores);
  }

  @Test
  void theCellsAndTheirLinesAreTheSame() {
    for (int seed = 0; seed < 400; seed++) {
      check(seed, 1 + seed % 60, SpareCores.NONE);
    }
  }

  @Test
  void aLargeFileGivesTheSameWhenSpareCoresParseAhead() {
    for (int seed = 0; seed < 8; seed++) {
      check(seed * 1000, 70_000, ReadResult.THREE_SPARE_CORES);
    }
  }

  @Test
  void aBufferMayEndInsideAnyQuoteLineBreakOrCharacter() {
    String row = "3,\"😀\"\"é\r\n\"\"\",-12.5€\r\n";
    for (int buffer : List.of(32 << 10, 64 << 10)) {
      for (int inside = 0; inside < row.length() + 40; inside++) {
        String filler = "2,," + "x".repeat(buffer - inside) + "\r\n";
        FastCsvComparison.check(filler + row + row, ',', SpareCores.NONE);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,name,amount",
        "Total,,12",
        "7,Subtotal,3",
        "7,\"a,b",
        "7,a",
        "7,a,1,extra",
        ",,",
        "",
        "7,C:\\temp,\\N",
        "7,\"x,1\n8,y,2\n9,z\",3",
        "# note",
        "---,---,---"
      })
  void aLineThatStandsOutIsJudgedAsItIsWhenEveryRowIsLookedAt(String line) {
    String rows = "1,ann,2.5\n2,bob,4\n".repeat(40);
    byte[] text =
        ("id,name,amount\n" + rows + line + "\n" + rows + "Total,,1040\n").getBytes(UTF_8);

    ReadResult inBlocks = ReadResult.read("a.csv", text, ReadResult.QUARANTINE);
    // With rows held back for a footer, none goes into a batch unseen.
    byte[] withFooter = (new String(text, UTF_8) + "footer\n").getBytes(UTF_8);
    ReadResult oneByOne =
        ReadResult.read("a.csv", withFooter, ReadResult.QUARANTINE, "format.options.skip_footer=1");

    assertThat(inBlocks.rows()).hasSizeGreaterThan(80).isEqualTo(oneByOne.rows());
    assertThat(inBlocks.rejects()).isEqualTo(oneByOne.rejects());
    assertThat(inBlocks.lines()).isEqualTo(oneByOne.lines());
    assertThat(inBlocks.allWarnings()).contains("looks like a row of totals");
  }
}
