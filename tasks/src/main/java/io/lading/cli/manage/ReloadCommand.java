package io.lading.cli.manage;

import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.spec.source.PathGlob;
import io.lading.upkeep.FileReloader;
import java.time.LocalDate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reload",
    description = "Queue loaded files, so that the next run replaces their rows.",
    footer = {
      "  lading reload raw.bills --path '2026/01/*.csv'",
      "  lading reload raw.bills --date 2026-01-31"
    })
public final class ReloadCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(
      names = "--path",
      paramLabel = "GLOB",
      description = "The files whose path matches, such as '2026/01/*.csv'.")
  private @Nullable PathGlob glob;

  @Option(names = "--date", paramLabel = "DATE", description = "The files of this date (UTC).")
  private @Nullable LocalDate date;

  @Override
  public Integer call() {
    if (glob == null && date == null) {
      throw new SpecException(
          "Say which files, with --path GLOB or --date DATE. For all of them: --path '**'");
    }
    try (CommandResources resources = open()) {
      long files =
          FileReloader.queue(
              resources.services(),
              resources.ingestion(name),
              Optional.ofNullable(glob),
              Optional.ofNullable(date));
      out().println(queued(files, name));
      if (files == 0 && glob != null) {
        err()
            .println(
                "--path is a glob for a whole name or path. For a part of a name, use '*PART*'.");
      }
    }
    return ExitStatus.DONE;
  }
}
