package io.lading.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.SpareCores;
import io.lading.format.ReadResult;
import io.lading.format.RecordBatch;
import io.lading.format.text.BlockParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded random JSON, read by Lading and by Jackson. */
class JsonAgainstJacksonTest {
  private static final String FIRST = "{\"first\":1}\n";

  @Test
  void validTextGivesTheSameRecordsOnTheSameLines() {
    for (int seed = 0; seed < 500; seed++) {
      String text = new RandomJson(new Random(seed)).document(1 + seed % 20);
      assertThat(JacksonComparison.check(FIRST + text, SpareCores.NONE))
          .as("seed %s", seed)
          .isTrue();
    }
  }

  @Test
  void aLargeFileGivesTheSameWhenSpareCoresParseAhead() {
    for (int seed = 0; seed < 8; seed++) {
      String text = new RandomJson(new Random(seed)).document(6_000);
      assertThat(text.length()).as("several blocks").isGreaterThan(700_000);
      assertThat(JacksonComparison.check(FIRST + text, ReadResult.THREE_SPARE_CORES)).isTrue();
    }
  }

  @Test
  void damagedTextIsRefusedExactlyWhenJacksonRefusesIt() {
    int refused = 0;
    for (int seed = 0; seed < 4000; seed++) {
      Random random = new Random(seed);
      StringBuilder text = new StringBuilder(new RandomJson(random).document(2));
      int at = random.nextInt(text.length());
      String marks = "\"\\{}[],:.-+eE0u \n\tx";
      text.replace(
          at,
          at + random.nextInt(2),
          random.nextInt(4) == 0 ? "" : "" + marks.charAt(random.nextInt(marks.length())));
      refused += JacksonComparison.check(FIRST + text, SpareCores.NONE) ? 0 : 1;
    }
    assertThat(refused).isBetween(1000, 3500);
  }

  @Test
  void aBlockThatEndsAtAnyByteGivesItsWholeRecordsAndAsksForMore() {
    for (int seed = 0; seed < 40; seed++) {
      RandomJson json = new RandomJson(new Random(seed));
      byte[] first = json.object(0).getBytes(UTF_8);
      byte[] text = (new String(first, UTF_8) + "\r\n" + json.object(0)).getBytes(UTF_8);
      List<String> expected = JacksonComparison.jacksonsRecords(text).orElseThrow();
      for (int length = 0; length <= text.length; length++) {
        RecordBatch batch = new RecordBatch();
        batch.records().text().add(text, 0, length);

        BlockParser.Progress progress =
            new JsonBlockParser(false, JsonBlockParser.AFTER_RECORD, 1 << 20).parse(batch, 0, 1);

        List<String> records = new ArrayList<>();
        for (int i = 0; i < batch.size(); i++) {
          records.add(batch.line(i) + ":" + JacksonComparison.typed(batch.fields(i)));
        }
        int whole = length == text.length ? 2 : length >= first.length ? 1 : 0;
        assertThat(records)
            .as("seed %s, %s bytes", seed, length)
            .isEqualTo(expected.subList(0, whole));
        assertThat(progress.refused()).isFalse();
      }
    }
  }

  @Test
  void aBufferMayEndInsideAnyEscapeNumberOrCharacter() {
    String record =
        "{\"k\\u00e9\":\"\\ud83d\\ude00\\\\😀é\\\"\",\"n\":-12.5e+10,\"l\":[true,1234567]}\r\n";
    // The text is read 64 KiB at a time, and the first block has 32 KiB.
    for (int buffer : List.of(32 << 10, 64 << 10)) {
      for (int inside = 0; inside < record.length() + 6; inside++) {
        String filler = "{\"pad\":\"" + "x".repeat(buffer - inside - 10) + "\"}";
        assertThat(JacksonComparison.check(filler + record + record, SpareCores.NONE)).isTrue();
      }
    }
  }

  @Test
  void badRecordsAmongBlocksThatAreParsedAheadAreQuarantinedAlone() {
    StringBuilder text = new StringBuilder();
    List<String> rejects = new ArrayList<>();
    for (int line = 1; line <= 200_000; line++) {
      String record = "{\"n\":" + line + (line % 70_001 == 0 ? ",\"in\":[{\"a\":1}," : "}");
      text.append(record).append('\n');
      if (line % 70_001 == 0) {
        rejects.add(line + ":" + record);
      }
    }

    ReadResult read =
        ReadResult.read(
            ReadResult.input(
                "a.json", text.toString().getBytes(UTF_8), ReadResult.THREE_SPARE_CORES),
            ReadResult.QUARANTINE);

    assertThat(read.rejects()).isEqualTo(rejects);
    assertThat(read.roles()).isEqualTo("rows=199998 rejects=2");
    assertThat(read.records().stream().map(record -> record.value(0)).toList())
        .isEqualTo(read.lines().stream().filter(line -> line % 70_001 != 0).toList());
  }
}
