package io.lading.cli;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.spec.source.PathGlob;
import io.lading.stage.DiscoverStage;
import io.lading.upkeep.FileReloader;
import io.lading.upkeep.IngestionActions;
import io.lading.upkeep.SpecRegistration;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The main class of the first stage, which opens a run and lists the source. */
@Command(
    name = "discover",
    description = "Stage 1: open a run, and list the source into the ledger.",
    footer = "  lading discover --ingestion raw.bills --run-key r1 --spec bills.yaml")
public final class DiscoverMain extends StageCommand {
  @Option(names = "--spec", paramLabel = "FILE", description = "Register this spec first.")
  private String specFile = "";

  @Option(
      names = "--spec-variable",
      paramLabel = "VARIABLE",
      description = "Register the spec that this environment variable holds.")
  private String specVariable = "";

  @Option(names = "--trigger", description = "manual (the default), scheduled or backfill.")
  private String trigger = "";

  @Option(names = "--date", paramLabel = "DATE", description = "Cover this date alone.")
  private @Nullable LocalDate date;

  @Option(
      names = "--scheduled-date",
      paramLabel = "DATE",
      description = "The run's own date, when it takes everything new.")
  private @Nullable LocalDate scheduledDate;

  @Option(names = "--retry-failed", arity = "0..1", description = "Queue failed files first.")
  private boolean retryFailed;

  @Option(names = "--reload", paramLabel = "GLOB", description = "Queue these loaded files first.")
  private @Nullable PathGlob reload;

  public static void main(String[] args) {
    Lading.main("discover", args);
  }

  @Override
  public Integer call() {
    return withStopNotice(this::runStage);
  }

  private int runStage() {
    if (!trigger.matches("|manual|scheduled|backfill")) {
      throw new SpecException(
          "Invalid --trigger '%s': expected manual, scheduled or backfill.".formatted(trigger));
    }
    Optional<IngestionSpec> spec = spec();
    try (CommandResources resources = open(log())) {
      Ingestion ingestion =
          spec.map(given -> register(resources, given))
              .orElseGet(() -> resources.ingestion(name()));
      if (resources.ledger().runs().isBlockedByPause(ingestion, key())) {
        log().event("The ingestion is paused, so there is no run");
        return ExitStatus.PAUSED;
      }
      DiscoverStage discover = new DiscoverStage(resources.services());
      Optional<LocalDate> only = Optional.ofNullable(date);
      Run run =
          discover.open(
              ingestion,
              new RunRequest(
                  key(),
                  trigger.isEmpty() ? "manual" : trigger,
                  only.or(() -> Optional.ofNullable(scheduledDate)),
                  only.isPresent(),
                  false));
      workOn(run, resources);
      if (retryFailed) {
        log()
            .event(
                "Queued "
                    + QuantityFormat.format(
                        new IngestionActions(resources.services(), ingestion)
                            .retry(Optional.empty()),
                        "failed file"));
      }
      if (reload != null) {
        log()
            .event(
                "Queued %s to reload"
                    .formatted(
                        QuantityFormat.format(
                            FileReloader.queue(
                                resources.services(), ingestion, Optional.of(reload), only),
                            "file")));
      }
      discover.list(run);
    }
    return ExitStatus.DONE;
  }

  private Ingestion register(CommandResources resources, IngestionSpec spec) {
    SpecRegistration registration = new SpecRegistration(resources.services(), spec);
    Ingestion ingestion = registration.register();
    registration.changes().forEach(change -> log().event("Changed the spec: " + change));
    return ingestion;
  }

  private Optional<IngestionSpec> spec() {
    if (specVariable.isEmpty() && specFile.isEmpty()) {
      return Optional.empty();
    }
    IngestionSpec spec =
        specVariable.isEmpty()
            ? SpecDocument.read(Path.of(specFile)).validate()
            : SpecDocument.of(
                    settings()
                        .get(specVariable)
                        .orElseThrow(
                            () ->
                                new SpecException(
                                    "--spec-variable names %s, which is not set."
                                        .formatted(specVariable))),
                    "the variable " + specVariable,
                    Path.of(""))
                .validate();
    if (!spec.name().equals(name())) {
      throw new SpecException(
          "The spec is named %s, but --ingestion is %s.".formatted(spec.name(), name()));
    }
    return Optional.of(spec);
  }
}
