package io.lading.model;

import io.lading.LadingException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.model.reference.Profile;
import io.lading.model.reference.ReferenceModel;
import io.lading.model.reference.Upload;
import io.lading.model.reference.VisibleRow;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.spark.SparkRuntime;
import io.lading.spec.SpecDocument;
import io.lading.spec.source.PathGlob;
import io.lading.stage.FileUnloader;
import io.lading.stage.RunPipeline;
import io.lading.testing.CommandResult;
import io.lading.upkeep.FileReloader;
import io.lading.upkeep.IngestionMaintenance;
import io.lading.upkeep.IngestionReset;
import io.lading.upkeep.SchemaChangeApproval;
import io.lading.upkeep.SpecRegistration;
import io.lading.upkeep.TableVerifier;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.NoSuchTableException;

/**
 * Takes a history's steps in the real stages and in the model, and compares the table after each.
 */
final class HistoryRunner {
  /** The table is not as the model says, or a command has stopped where it may not. */
  static final class Disagreement extends AssertionError {
    final int step;

    Disagreement(int step, String message, Throwable cause) {
      super(message, cause);
      this.step = step;
    }
  }

  private static final ProgressListener QUIET = new ProgressListener() {};

  /** What a frozen run may say when it finds that it was overtaken. */
  private static final String OVERTAKEN =
      "(?s).*(meanwhile|The table \\S+ (was|is|has) |confirm-deletes|has no run).*";

  private final ModelLake lake;
  private final Profile profile;
  private final ReferenceModel model;
  private final ModelTally tally;

  /** The tables that were renamed and left behind, with the rows that they must keep. */
  private final Map<String, List<VisibleRow>> backups = new TreeMap<>();

  private final List<FaultyAttempt> frozen = new ArrayList<>();
  private String tableInSpec = ModelLake.NAME;
  private String table = ModelLake.NAME;
  private boolean sorted;
  private int serial;
  private int position;

  private HistoryRunner(ModelLake lake, Profile profile, ModelTally tally) {
    this.lake = lake;
    this.profile = profile;
    this.model = new ReferenceModel(profile);
    this.tally = tally;
  }

  static Optional<Disagreement> run(History history, SparkRuntime spark, ModelTally tally) {
    try (ModelLake lake = new ModelLake(spark)) {
      HistoryRunner runner = new HistoryRunner(lake, history.profile(), tally);
      try {
        runner.register();
        for (Step step : history.steps()) {
          if (runner.take(step)) {
            tally.took(step.kind());
            runner.compare();
          }
          runner.position++;
        }
        return Optional.empty();
      } catch (Disagreement e) {
        return Optional.of(e);
      } catch (RuntimeException e) {
        return Optional.of(new Disagreement(runner.position, "It failed: " + e, e));
      } finally {
        runner.frozen.forEach(FaultyAttempt::wake);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** False if the step was left out. */
  private boolean take(Step step) throws IOException {
    if (!StepConditions.allow(step, profile, model, !frozen.isEmpty())) {
      return false;
    }
    String path = step.path();
    Deque<Fault> faults = new ArrayDeque<>(step.faults());
    switch (step.kind()) {
      case UPLOAD, UPLOAD_CORRUPT, UPLOAD_WITH_OTHER_TYPE -> upload(step, path);
      case DELETE -> delete(path);
      case REDELIVER_WITHOUT -> {
        delete(path);
        upload(step, path.replaceAll("[ab]\\.json", path.endsWith("a.json") ? "b.json" : "a.json"));
      }
      case RUN -> load(faults, true);
      case INTERRUPTED_RUN -> load(faults, false);
      case OVERLAPPING_RUNS -> overlap();
      case WAKE -> wake();
      case EXCLUDE -> {
        model.exclude(model.excluded().equals(path) ? "" : path, !frozen.isEmpty());
        register();
      }
      case TOGGLE_SORTING -> {
        sorted = !sorted;
        register();
      }
      case APPROVE -> {
        List<Integer> versions = lake.pendingSchemaVersions();
        require(!versions.isEmpty(), "No schema version waits for " + model.held());
        model.approve(path);
        versions.forEach(
            version ->
                new SchemaChangeApproval(services())
                    .decide(
                        ingestion(),
                        version,
                        SchemaVersionStore.Action.valueOf(path.toUpperCase(Locale.ROOT))));
        load(faults, true);
      }
      case RETRY -> services().ledger().requeuer().retry(ingestion().id());
      case DISMISS -> services().ledger().dismissals().dismiss(ingestion(), glob(path));
      case RELOAD -> {
        model.reload(path);
        FileReloader.queue(services(), ingestion(), Optional.of(glob(path)), Optional.empty());
      }
      case UNLOAD -> unload(path, faults);
      case RESET -> reset(faults);
      case REPAIR -> repair(faults);
      case MAINTAIN ->
          mayStop(
              () ->
                  new IngestionMaintenance(
                          services(), ingestion(), Optional.of(Duration.ZERO), Duration.ZERO)
                      .run());
      case MAINTAIN_IN_COPY -> {
        if (engine().isEmpty()) {
          return false;
        }
        CommandResult result = lake.inCopy("maintain", ModelLake.NAME, "--keep-snapshots", "0s");
        compare();
        require(
            result.status() == 0
                || result.err().contains("relocate")
                || model.mustStop().isPresent(),
            "The copy said: " + result.err());
      }
      case FOLLOW_RENAME -> {
        tableInSpec = table;
        model.rename(false);
        register();
      }
      default -> {
        return engine().isPresent() && otherEngine(step, engine().get());
      }
    }
    return true;
  }

  private void upload(Step step, String path) throws IOException {
    SplittableRandom random = new SplittableRandom(step.salt());
    List<Upload.SourceRow> rows = new ArrayList<>();
    for (int count = 1 + random.nextInt(3); rows.size() < count; ) {
      serial++;
      // Each period has keys of its own.
      int id = 1 + random.nextInt(4) + (path.startsWith("p2") ? 10 : 0);
      int day = path.startsWith("day=") ? path.charAt(4) - '0' : 1 + random.nextInt(3);
      boolean word = rows.isEmpty() && step.kind() == Step.Kind.UPLOAD_WITH_OTHER_TYPE;
      rows.add(
          new Upload.SourceRow(
              serial,
              id,
              day,
              1000 * random.nextInt(10) + serial,
              word ? "free" : "" + (1 + random.nextInt(99)),
              profile.hasDeletions() && random.nextInt(4) == 0));
    }
    Upload upload = new Upload(rows, step.kind() == Step.Kind.UPLOAD_CORRUPT);
    lake.write(path, upload, serial);
    model.upload(path, upload);
  }

  private void delete(String path) throws IOException {
    Files.delete(lake.source.resolve(path));
    model.delete(path);
  }

  private void register() {
    SpecDocument spec = SpecDocument.of(lake.source.toString(), tableInSpec);
    profile.settings().forEach(spec::set);
    Stream.of(
            "name=" + ModelLake.NAME,
            "format.type=json",
            "schema.columns.amount=long",
            "run.max_retries=1000")
        .forEach(spec::set);
    if (!model.excluded().isEmpty()) {
      spec.set("source.exclude=" + model.excluded());
    }
    if (sorted) {
      spec.set("table.sort_by=[id]");
    }
    new SpecRegistration(services(), spec.validate()).register();
  }

  private void run(StageServices services) {
    RunPipeline.RunResult result;
    try {
      result = new RunPipeline(services).run(ingestion(), Optional.empty(), Optional.of(1));
    } catch (LadingException e) {
      if (!profile.removesDeletedFiles() || !e.getMessage().contains("confirm-deletes")) {
        throw e;
      }
      services.ledger().deletedFiles().confirm(ingestion());
      result = new RunPipeline(services).run(ingestion(), Optional.empty(), Optional.of(1));
    }
    if (!result.verdict().finished()) {
      throw new LadingException("The run did not finish meanwhile: " + result.verdict().problems());
    }
  }

  /** Runs until the faults are used up, and then, if it is to finish, once more. */
  private void load(Deque<Fault> faults, boolean finish) {
    if (model.mustStop().isPresent()) {
      mayStop(() -> run(services()));
      return;
    }
    while (finish || !faults.isEmpty()) {
      FaultyAttempt attempt = attempt(faults);
      FaultyAttempt.Outcome outcome = expectNoFailure(attempt, attempt.run(this::run));
      if (outcome == FaultyAttempt.Outcome.FINISHED && !attempt.hadSourceOutage()) {
        model.finishedRun();
        compare();
        require(
            !model.isUndamaged() || new TableVerifier(services(), ingestion()).check().agrees(),
            () -> "verify disagrees: " + new TableVerifier(services(), ingestion()).check());
        return;
      }
      model.interruptedRun();
      compare();
    }
  }

  private FaultyAttempt attempt(Deque<Fault> faults) {
    if (frozen.size() >= 2) {
      faults.removeIf(fault -> fault.kind() == Fault.Kind.FREEZE);
    }
    return new FaultyAttempt(lake, faults, tally::struck);
  }

  private FaultyAttempt.Outcome expectNoFailure(
      FaultyAttempt attempt, FaultyAttempt.Outcome outcome) {
    if (outcome == FaultyAttempt.Outcome.FAILED) {
      throw new Disagreement(position, "It stopped: " + attempt.failure(), attempt.failure());
    } else if (outcome == FaultyAttempt.Outcome.FROZEN) {
      frozen.add(attempt);
    }
    return outcome;
  }

  private void overlap() {
    lake.expireLeases();
    ProgressListener listener = new FaultyAttempt(lake, new ArrayDeque<>(), tally::struck);
    List<CompletableFuture<Void>> runs =
        Stream.generate(
                () ->
                    CompletableFuture.runAsync(
                        () -> run(lake.services(listener)), task -> new Thread(task).start()))
            .limit(2)
            .toList();
    runs.forEach(run -> run.orTimeout(2, TimeUnit.MINUTES).join());
    model.interruptedRun();
    model.finishedRun();
  }

  private void wake() {
    while (!frozen.isEmpty()) {
      FaultyAttempt attempt = frozen.remove(0);
      if (attempt.wake() == FaultyAttempt.Outcome.FAILED
          && !(attempt.failure() instanceof LadingException
              && attempt.failure().getMessage().matches(OVERTAKEN))) {
        throw new Disagreement(
            position, "It woke and stopped: " + attempt.failure(), attempt.failure());
      }
      if (model.mustStop().isEmpty()) {
        model.wokenRun();
      }
      compare();
    }
  }

  /**
   * Tries a command until it gets through, as a user would. No command but a run is left frozen.
   */
  private void persist(Deque<Fault> faults, Consumer<StageServices> command, Runnable afterCrash) {
    faults.removeIf(fault -> fault.kind() == Fault.Kind.FREEZE);
    FaultyAttempt attempt = attempt(faults);
    for (FaultyAttempt.Outcome outcome = attempt.run(command);
        outcome != FaultyAttempt.Outcome.FINISHED;
        outcome = attempt.run(command)) {
      if (!attempt.gaveUpOnDatabase()) {
        expectNoFailure(attempt, outcome);
      }
      afterCrash.run();
      attempt = attempt(faults);
    }
  }

  private void unload(String path, Deque<Fault> faults) {
    persist(
        faults, services -> new FileUnloader(services, ingestion(), glob(path)).run(), () -> {});
    model.unload(path);
  }

  private void reset(Deque<Fault> faults) {
    leaveRenamedTable();
    persist(
        faults,
        services -> new IngestionReset(services, ingestion()).run(),
        () -> expectStop("is being reset", () -> run(services())));
    model.reset();
  }

  private void repair(Deque<Fault> faults) {
    leaveRenamedTable();
    persist(
        faults,
        services -> {
          TableVerifier verifier = new TableVerifier(services, ingestion());
          verifier.check();
          verifier.repair();
        },
        () -> {});
    model.repair();
  }

  private void leaveRenamedTable() {
    if (model.isRenamed()) {
      backups.put(table, engine().orElseThrow().rows());
      table = tableInSpec;
    }
  }

  private void mayStop(Runnable command) {
    lake.expireLeases();
    model.mustStop().ifPresentOrElse(cause -> expectStop(cause, command), command);
  }

  private void expectStop(String cause, Runnable command) {
    try {
      command.run();
    } catch (LadingException e) {
      require(
          e.getMessage().contains(cause),
          "It should have said '%s', and said: %s".formatted(cause, e.getMessage()));
      return;
    }
    throw new Disagreement(position, "It should have stopped, because the table " + cause, null);
  }

  private boolean otherEngine(Step step, OtherEngine engine) throws IOException {
    List<VisibleRow> rows = engine.rows();
    switch (step.kind()) {
      case OTHER_APPENDS -> {
        if (!engine.hasColumns()) {
          return false;
        }
        serial++;
        Upload.SourceRow row = new Upload.SourceRow(serial, 100 + serial, 9, 0, "0", false);
        engine.append(row);
        model.otherEngineAppends(row);
      }
      case OTHER_DELETES, OTHER_COMPACTS -> {
        if (rows.isEmpty()) {
          return false;
        } else if (step.kind() == Step.Kind.OTHER_COMPACTS) {
          engine.compact();
        } else {
          int victim = rows.get(step.salt() % rows.size()).serial();
          engine.delete(victim);
          model.otherEngineDeletes(victim);
        }
      }
      case OTHER_EXPIRES -> engine.expire();
      case OTHER_ROLLS_BACK -> {
        Map<Integer, String> before = engine.loadTimes();
        if (!engine.rollBack()) {
          return false;
        }
        Map<Boolean, Set<Integer>> same =
            engine.loadTimes().entrySet().stream()
                .collect(
                    Collectors.partitioningBy(
                        row -> row.getValue().equals(before.get(row.getKey())),
                        Collectors.mapping(Map.Entry::getKey, Collectors.toSet())));
        model.otherEngineRollsBack(same.get(true), same.get(false));
      }
      default -> {
        String name = "raw.renamed_" + position;
        lake.catalog().renameTable(TableIdentifier.parse(table), TableIdentifier.parse(name));
        table = name;
        model.rename(true);
      }
    }
    return true;
  }

  private void compare() {
    List<VisibleRow> rows = engine().map(OtherEngine::rows).orElse(List.of());
    model
        .observe(rows)
        .ifPresent(
            wanted -> {
              throw new Disagreement(
                  position,
                  "The table has\n     %s\nand should have\n     %s".formatted(rows, wanted),
                  null);
            });
    backups.forEach(
        (name, kept) ->
            require(
                engine(name).orElseThrow().rows().equals(kept),
                "The rows of " + name + " have changed"));
    tally.compared();
  }

  private Optional<OtherEngine> engine() {
    return engine(table);
  }

  private Optional<OtherEngine> engine(String name) {
    try {
      return Optional.of(
          new OtherEngine(
              lake.catalog().loadTable(TableIdentifier.parse(name)), lake.source + "/"));
    } catch (NoSuchTableException e) {
      return Optional.empty();
    }
  }

  private void require(boolean condition, String otherwise) {
    require(condition, () -> otherwise);
  }

  private void require(boolean condition, Supplier<String> otherwise) {
    if (!condition) {
      throw new Disagreement(position, otherwise.get(), null);
    }
  }

  private PathGlob glob(String path) {
    return new PathGlob(lake.source + "/" + path);
  }

  private StageServices services() {
    return lake.services(QUIET);
  }

  private Ingestion ingestion() {
    return services().ledger().ingestions().named(ModelLake.NAME);
  }
}
