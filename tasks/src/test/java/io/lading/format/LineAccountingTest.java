package io.lading.format;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Every line has exactly one role, whatever the file holds. The seeds are fixed. */
class LineAccountingTest {
  private static final List<String> BREAKS = List.of("\n", "\r\n", "\r");
  private static final List<String> STARTS =
      List.of(
          "id,name,kg\n1,bolt,2.5\n",
          "1\tx\t\\N\n",
          "ID  NAME   KG\n1   a b   2.5\n",
          "{\"n\":1}\n",
          "[\n{\"n\":\n1},\n",
          "a=1 b=2\n",
          "#Fields: a b\n",
          "::1 - - [10/Oct/2026:13:55:36 -0700] \"GET / HTTP/1.0\" 200 1\n",
          "");
  private static final List<String> PIECES =
      List.of(
          "\n",
          "\n",
          "\n",
          "\r\n",
          "\r",
          ",",
          ",",
          "\t",
          "|",
          "  ",
          " ",
          "\"",
          "'",
          "\\",
          "\\N",
          "#",
          "---",
          "7",
          "2026-01-01",
          "word",
          "Total",
          "id,name,kg\n",
          "3,nut,1\n",
          "{\"n\":2}",
          "{",
          "}",
          "]",
          "k=v",
          "é",
          "(2 rows)");

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Test
  void anyTextIsRefusedOrAllOfItsLinesAreCounted() {
    List<String> options =
        List.of(
            "trim=true",
            "skip_footer=1",
            "skip_rows=1",
            "table=2",
            "comment=#",
            "header=false",
            "escape=\\",
            "widths=[3,4]",
            "header_rows=2",
            "skip_after_header=1");
    int loaded = 0;
    for (int seed = 0; seed < 20_000; seed++) {
      Random random = new Random(seed);
      StringBuilder text = new StringBuilder(pick(random, STARTS));
      random.ints(random.nextInt(30), 0, PIECES.size()).forEach(i -> text.append(PIECES.get(i)));
      String option =
          "format.options." + (seed % 3 == 0 ? pick(random, options) : "max_record_size=1MB");
      try {
        ReadResult reading = read("a.txt", text.toString(), QUARANTINE, option);
        LineCounts counts = reading.lineCounts().orElseThrow();
        assertThat(counts.total()).isEqualTo(text.toString().lines().count());
        assertThat(counts.count(LineRole.ROWS) + counts.count(LineRole.REJECTS))
            .isGreaterThanOrEqualTo(reading.lines().stream().distinct().count());
        loaded++;
      } catch (BadFileException refused) {
        assertThat(refused.getMessage()).isNotBlank();
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("Seed %s, with %s: %s".formatted(seed, option, text), e);
      }
    }
    assertThat(loaded).isGreaterThan(12_000);
  }

  @Test
  void eachRowOfAGeneratedReportComesOutOnceAndEachOtherLineHasItsRole() {
    for (int seed = 0; seed < 3_000; seed++) {
      Random random = new Random(seed);
      String delimiter = pick(random, List.of(",", ";", "\t", "|", "~|~"));
      List<String> lines = new ArrayList<>();
      int titles = random.nextInt(3);
      lines.addAll(List.of("Monthly report", "Printed: 2 March 2026").subList(0, titles));
      lines.add(String.join(delimiter, "id", "name", "day"));
      List<String> rows = new ArrayList<>();
      int rejects = 0;
      for (int id = 1, count = 4 + random.nextInt(80); id <= count; id++) {
        String name =
            pick(
                random,
                List.of("bolt", "hex nut", "a" + delimiter + "b", "two\nlines", "5\" pipe"));
        String row =
            String.join(delimiter, "" + id, "\"" + name.replace("\"", "\"\"") + "\"", "2026-01-01");
        int damage = id <= 3 || id == count ? -1 : random.nextInt(40);
        lines.add(
            damage == 0
                ? id + delimiter + "2026-01-01"
                : damage == 1 ? String.join(delimiter, "" + id, "a", "b", "c") : row);
        rejects += damage == 0 || damage == 1 ? 1 : 0;
        if (damage != 0 && damage != 1) {
          rows.add("id=%s|name=%s|day=2026-01-01".formatted(id, name));
        }
        lines.addAll(damage == 2 ? List.of("") : List.of());
      }
      int notes = random.nextInt(3);
      lines.addAll(
          List.of("", "Source: the depot", "For internal use")
              .subList(0, notes == 0 ? 0 : notes + 1));
      String text = String.join(pick(random, BREAKS), lines);

      ReadResult reading = read("a.csv", text, QUARANTINE);

      LineCounts counts = reading.lineCounts().orElseThrow();
      assertThat(reading.rows()).as("seed %s", seed).isEqualTo(rows);
      assertThat(
              List.of(LineRole.TITLE, LineRole.HEADER, LineRole.REJECTS, LineRole.NOTE).stream()
                  .map(counts::count))
          .as("seed %s", seed)
          .containsExactly((long) titles, 1L, (long) rejects, (long) notes);
      assertThat(counts.total()).isEqualTo(text.lines().count());
    }
  }

  @Test
  void aSumThatDoesNotAddUpIsAnError() {
    LineCounts counts = new LineCounts();
    counts.add(LineRole.ROWS, 1, 2);
    assertThatThrownBy(() -> counts.requireTotal(3)).hasMessageContaining("has 3 lines");
  }

  @Test
  void linesAroundJsonRecordsAreCountedToo() {
    assertThat(read("a.json", "[\n{\"n\":\n1},{\"n\":2},\n\n{\"n\":3}\n]\n").roles())
        .isEqualTo("rows=3 between_records=3");
  }
}
