package io.lading.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.testing.CommandResult;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestLake;
import io.lading.testing.TestWorkbooks;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Whole runs in a JVM whose heap could not hold the files. */
@Tag("slow")
class SmallHeapTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private CommandResult run(String heap) {
    lake.ingestion();
    return JavaProcess.start(
            lake.environment, List.of(heap), Lading.class, "run", TestLake.NAME, "--shards", "1")
        .await();
  }

  @Test
  void aWorkbookWhoseTextsExceedTheHeapIsStreamed() throws IOException {
    int count = 150_000;
    StringBuilder rows = new StringBuilder();
    StringBuilder strings = new StringBuilder();
    Random random = new Random(1);
    for (int n = 0; n < count; n++) {
      rows.append("<row><c><v>")
          .append(n)
          .append("</v></c><c t='s'><v>")
          .append(n)
          .append("</v></c></row>");
      // One character beyond Latin-1 doubles what the text takes in memory.
      strings
          .append("<si><t>€")
          .append(Long.toHexString(random.nextLong()).repeat(30))
          .append("</t></si>");
    }
    Files.write(lake.source.resolve("a.xlsx"), TestWorkbooks.ofXml(rows, strings));

    run("-Xmx128m").expecting(0);

    assertThat(lake.file("a.xlsx").path("records_ingested").asInt()).isEqualTo(count);
  }

  @Test
  void recordsAtTheLimitsLoad() {
    String keys =
        IntStream.range(0, 400_000).mapToObj(n -> "\"k" + n + "\":1").collect(joining(","));
    lake.writeText("text.json", ("{\"n\":1,\"s\":\"" + "x".repeat(31_000_000) + "\"}\n").repeat(3));
    lake.writeText("list.json", "{\"n\":2,\"l\":[" + "1,".repeat(1_900_000) + "1]}\n");
    lake.writeText("keys.json", "{\"n\":3,\"m\":{" + keys + "}}\n");

    run("-Xmx512m").expecting(0);

    assertThat(List.of("text.json", "list.json", "keys.json"))
        .map(name -> lake.file(name).path("records_ingested").asInt())
        .containsExactly(3, 1, 1);
  }

  @Test
  void aTableOfTwoThousandColumnsOfDifferentValuesLoads() throws IOException {
    Random random = new Random(1);
    try (Writer out = Files.newBufferedWriter(lake.source.resolve("wide.csv"))) {
      out.write(IntStream.range(0, 2000).mapToObj(n -> "c" + n).collect(joining(",", "", "\n")));
      for (int row = 0; row < 5000; row++) {
        out.write(random.ints(2000).mapToObj(Integer::toString).collect(joining(",", "", "\n")));
      }
    }

    run("-Xmx192m").expecting(0);

    assertThat(lake.file("wide.csv").path("records_ingested").asInt()).isEqualTo(5000);
  }

  @Test
  void filesPastALimitAreRefusedAndTheOthersLoad() throws IOException {
    String huge = "x".repeat(40_000_000);
    lake.numbers("good.json", 1);
    lake.writeText("pairs.log", "a=1 b=2\n".repeat(9) + "a=" + huge);
    lake.writeText("aligned.txt", "ID  NAME\n" + "1   a b\n".repeat(9) + huge);
    Files.write(
        lake.source.resolve("cell.xlsx"), TestWorkbooks.ofXml("", "<si><t>" + huge + "</t></si>"));
    try (TarArchiveOutputStream tar =
        new TarArchiveOutputStream(
            new XZOutputStream(
                Files.newOutputStream(lake.source.resolve("bomb.tar.xz")), new LZMA2Options(0)))) {
      TarArchiveEntry entry = new TarArchiveEntry(".hidden");
      entry.setSize(2L * huge.length());
      tar.putArchiveEntry(entry);
      tar.write(huge.getBytes(UTF_8));
      tar.write(huge.getBytes(UTF_8));
      tar.closeArchiveEntry();
    }
    lake.set("run.max_failure_rate=1");

    run("-Xmx256m").expecting(3);

    assertThat(List.of("pairs.log", "aligned.txt", "cell.xlsx", "bomb.tar.xz"))
        .allSatisfy(
            name ->
                assertThat(lake.file(name).path("error_type").asText())
                    .isEqualTo("LIMIT_EXCEEDED"));
    lake.assertHolds(1);
  }
}
