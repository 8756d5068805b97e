package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;

@Tag("slow")
class RoundTripTest {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private static <T> Arbitrary<JsonNode> node(Arbitrary<T> values, Function<T, JsonNode> node) {
    return values.map(node);
  }

  private static Arbitrary<JsonNode> longs() {
    return node(Arbitraries.longs(), NODES::numberNode);
  }

  private static Arbitrary<JsonNode> doubles() {
    return node(
        Arbitraries.longs().map(Double::longBitsToDouble).filter(Double::isFinite),
        NODES::numberNode);
  }

  /** With a letter in front, so that it is not a date by chance. */
  private static Arbitrary<JsonNode> texts() {
    return node(
        Arbitraries.strings().withCharRange('\0', '\ud7ff').ofMaxLength(12),
        text -> NODES.textNode("t" + text));
  }

  private static Arbitrary<JsonNode> instants() {
    return node(
        Arbitraries.longs().between(-60_000_000_000_000_000L, 250_000_000_000_000_000L),
        micros -> NODES.textNode(Instant.EPOCH.plus(micros, ChronoUnit.MICROS).toString()));
  }

  private static Arbitrary<JsonNode> listOf(Arbitrary<JsonNode> elements) {
    return node(elements.list().ofMaxSize(3), list -> NODES.arrayNode().addAll(list));
  }

  /** An object with some of these keys. */
  private static Arbitrary<JsonNode> objectOf(Map<String, Arbitrary<JsonNode>> fields, int least) {
    List<Arbitrary<Map.Entry<String, JsonNode>>> entries =
        new TreeMap<>(fields)
            .entrySet().stream()
                .map(field -> field.getValue().map(value -> Map.entry(field.getKey(), value)))
                .toList();
    return node(
        Arbitraries.oneOf(entries).list().ofMinSize(least).ofMaxSize(fields.size()),
        list -> {
          ObjectNode object = NODES.objectNode();
          list.forEach(entry -> object.set(entry.getKey(), entry.getValue()));
          return object;
        });
  }

  @Provide
  Arbitrary<List<JsonNode>> tidyRecords() {
    Arbitrary<JsonNode> inner = objectOf(Map.of("whole", longs(), "words", listOf(texts())), 1);
    return objectOf(
            Map.of(
                "whole",
                longs(),
                "fraction",
                doubles(),
                "text",
                texts(),
                "at",
                instants(),
                "inner",
                inner,
                "many",
                listOf(inner),
                "grid",
                listOf(listOf(longs()))),
            1)
        .list()
        .ofMinSize(1)
        .ofMaxSize(30);
  }

  @Provide
  Arbitrary<List<List<JsonNode>>> untidyFiles() {
    Arbitrary<JsonNode> scalar =
        node(
            Arbitraries.of(
                "1",
                "2.5",
                "9007199254740993",
                "true",
                "null",
                "\"x\"",
                "\"NA\"",
                "\"2026-01-01\"",
                "\"13/01/2026\"",
                "\"01/02/2026\"",
                "{}",
                "[]"),
            StoredJson::parse);
    Arbitrary<JsonNode> value =
        Arbitraries.oneOf(
            scalar,
            scalar,
            listOf(scalar),
            objectOf(Map.of("a", scalar, "A", scalar, "b", listOf(scalar)), 0));
    return objectOf(
            Map.of("a", value, "A", value, "b c", scalar, "b-c", scalar, "d", value, "e", scalar),
            0)
        .list()
        .ofMinSize(1)
        .ofMaxSize(2)
        .list()
        .ofMinSize(2)
        .ofMaxSize(4);
  }

  @Property(seed = "1", tries = 30, shrinking = ShrinkingMode.OFF)
  void recordsComeBackAsTheyWere(@ForAll("tidyRecords") List<JsonNode> records) {
    try (TestLake lake = new TestLake()) {
      lake.writeText("a.json", lines(records));
      lake.load();

      List<JsonNode> read = new ArrayList<>();
      lake.cli("show", TestLake.NAME, "--all", "--format", "jsonl")
          .out()
          .lines()
          .map(StoredJson::parse)
          .forEach(row -> read.add(own(row)));
      assertThat(read)
          .isEqualTo(records.stream().map(record -> StoredJson.parse(record.toString())).toList());
    }
  }

  @Property(seed = "2", tries = 20, shrinking = ShrinkingMode.OFF)
  void neitherTheOrderOfFilesNorTheShardCountShows(
      @ForAll("untidyFiles") List<List<JsonNode>> files,
      @ForAll Random random,
      @ForAll @IntRange(min = 2, max = 4) int shards) {
    try (TestLake together = new TestLake();
        TestLake apart = new TestLake()) {
      List<Integer> order = new ArrayList<>(IntStream.range(0, files.size()).boxed().toList());
      order.forEach(i -> together.writeText(i + ".json", lines(files.get(i))));
      together.load();

      // Each file is a batch of its own. Some are staged at once, and the others all together.
      Collections.shuffle(order, random);
      List<ProtocolFaults.Frozen> workers = new ArrayList<>();
      for (int i : order) {
        apart.writeText(i + ".json", lines(files.get(i)));
        Run run = apart.queued();
        workers.add(
            ProtocolFaults.freeze(
                workers.size() % shards == 0
                    ? ProgressListener.ProtocolStep.STAGED
                    : ProgressListener.ProtocolStep.WRITTEN,
                listener -> apart.shard(run, listener)));
      }
      workers.forEach(worker -> worker.thawed().complete(null));
      workers.forEach(ProtocolFaults.Frozen::wake);
      apart.load();

      assertThat(apart.columns()).isEqualTo(together.columns());
      assertThat(apart.rows())
          .isEqualTo(together.rows())
          .hasSize(files.stream().mapToInt(List::size).sum());
    }
  }

  private static String lines(List<JsonNode> records) {
    return records.stream().map(record -> record + "\n").collect(Collectors.joining());
  }

  private static JsonNode own(JsonNode node) {
    if (node instanceof ObjectNode object) {
      object.removeNulls().remove(List.of("_source_file", "_ingested_at"));
    }
    node.forEach(RoundTripTest::own);
    return node;
  }
}
