package io.lading.model;

import io.lading.settings.Settings;
import io.lading.spark.SparkRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Runs the histories of successive seeds until enough faults have struck, or one fails. Its
 * arguments are the first seed and the number of faults, or else a file with one history.
 */
public final class ModelSearch implements AutoCloseable {
  static final int FOUND = 3;

  /** A history spends much of its time waiting out retries. */
  private static final int AT_ONCE = 6;

  final ModelTally tally = new ModelTally();

  /** A few rows need neither parallel tasks nor generated code. */
  private final SparkRuntime spark =
      new SparkRuntime(
          new Settings(
              Map.of(
                  "LADING_SPARK_CONF_SQL_SHUFFLE_PARTITIONS",
                  "1",
                  "LADING_SPARK_CONF_spark_sql_codegen_wholeStage",
                  "false",
                  "LADING_SPARK_CONF_spark_sql_codegen_factoryMode",
                  "NO_CODEGEN")));

  public static void main(String[] args) throws IOException {
    ModelSearch search = new ModelSearch();
    Optional<String> failure =
        args.length == 1
            ? search.replay(History.parse(Files.readString(Path.of(args[0]))))
            : search.from(
                Long.parseLong(args[0]),
                Integer.MAX_VALUE,
                Integer.parseInt(args[1]),
                System.out::println);
    System.out.println(failure.orElseGet(() -> "No wrong row.\n" + search.tally));
    System.exit(failure.isPresent() ? FOUND : 0);
  }

  /** Says why the history fails, if it does. */
  Optional<String> replay(History history) {
    return HistoryRunner.run(history, spark, tally).map(failure -> describe(history, failure));
  }

  /**
   * Tries at most this many seeds. Gives a short history that fails, with the reason, if it finds
   * one.
   */
  Optional<String> from(long firstSeed, int seeds, int faults, Consumer<String> progress) {
    AtomicInteger taken = new AtomicInteger();
    NavigableMap<Long, HistoryRunner.Disagreement> failures = new ConcurrentSkipListMap<>();
    Runnable search =
        () -> {
          for (int next = taken.getAndIncrement();
              next < seeds && failures.isEmpty() && tally.faultCount() < faults;
              next = taken.getAndIncrement()) {
            long seed = firstSeed + next;
            Optional<HistoryRunner.Disagreement> failure =
                HistoryRunner.run(HistoryGenerator.of(seed), spark, tally);
            failure.ifPresent(found -> failures.put(seed, found));
            progress.accept(
                "Seed %s %s, with %s faults so far."
                    .formatted(seed, failure.isEmpty() ? "passes" : "fails", tally.faultCount()));
          }
        };
    Stream.generate(() -> CompletableFuture.runAsync(search, task -> new Thread(task).start()))
        .limit(AT_ONCE)
        .toList()
        .forEach(CompletableFuture::join);
    return failures.entrySet().stream()
        .min(Comparator.comparingInt(failure -> failure.getValue().step))
        .map(
            failure ->
                "# Seed %s fails. In short:%n%s"
                    .formatted(
                        failure.getKey(),
                        shrink(HistoryGenerator.of(failure.getKey()), failure.getValue())));
  }

  private String shrink(History history, HistoryRunner.Disagreement first) {
    AtomicReference<HistoryRunner.Disagreement> last = new AtomicReference<>(first);
    History shortest =
        HistoryShrinker.shrink(
            history.upTo(first.step),
            candidate -> {
              Optional<HistoryRunner.Disagreement> failure =
                  HistoryRunner.run(candidate, spark, new ModelTally());
              failure.ifPresent(last::set);
              return failure.isPresent();
            });
    return describe(shortest, last.get());
  }

  /** The reason is in comments, so that the whole text can be replayed. */
  private static String describe(History history, HistoryRunner.Disagreement failure) {
    String reason =
        "At step %s: %s%n%s"
            .formatted(
                failure.step + 1,
                failure.getMessage(),
                failure.getCause() == null ? "" : ExceptionUtils.getStackTrace(failure.getCause()));
    return history.upTo(failure.step)
        + reason.lines().map(line -> "# " + line + "\n").collect(Collectors.joining());
  }

  @Override
  public void close() {
    spark.close();
  }
}
