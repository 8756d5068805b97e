package io.lading.cli.manage;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.upkeep.FileDismissalStore;
import io.lading.spec.source.PathGlob;
import io.lading.upkeep.IngestionActions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "dismiss",
    description = "Give up on failed or held files, so that they no longer spoil the health.",
    footer = "  lading dismiss raw.bills --path 2026/01/broken.csv")
public final class DismissCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(
      names = "--path",
      required = true,
      paramLabel = "GLOB",
      description = "The files whose path matches. For all of them: '**'")
  private @Nullable PathGlob glob;

  @Override
  public Integer call() {
    PathGlob pattern = glob;
    if (pattern == null) {
      throw new SpecException("Say which files, with --path GLOB. For all of them: --path '**'");
    }
    try (CommandResources resources = open()) {
      Ingestion ingestion = resources.ingestion(name);
      FileDismissalStore.Dismissal done =
          new IngestionActions(resources.services(), ingestion).dismiss(pattern);
      out()
          .println(
              done.files() == 0
                  ? "No file was dismissed, because none that matches has failed or is held."
                  : "Dismissed %s. Such a file loads again when it changes or is reloaded."
                      .formatted(QuantityFormat.format(done.files(), "file")));
      if (done.deliveries() > 0) {
        out()
            .println(
                "A delivery loads whole, so the other files of such a delivery are given up too.");
      }
    }
    return ExitStatus.DONE;
  }
}
