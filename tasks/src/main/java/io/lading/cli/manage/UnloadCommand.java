package io.lading.cli.manage;

import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.ShellWord;
import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.source.PathGlob;
import io.lading.spec.table.TableSpec;
import io.lading.stage.FileUnloader;
import io.lading.upkeep.FileTally;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "unload",
    description = "Take some files' rows out, until the files change or are reloaded.",
    footer = "  lading unload raw.bills --path '2026/01/*.csv'")
public final class UnloadCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(
      names = "--path",
      required = true,
      paramLabel = "GLOB",
      description = "The files whose path matches, such as '2026/01/*.csv'.")
  private @Nullable PathGlob glob;

  @Option(names = "--yes", description = "Do not ask.")
  private boolean yes;

  @Override
  public Integer call() {
    if (glob == null) {
      throw new SpecException("Say which files, with --path GLOB.");
    }
    try (CommandResources resources = open()) {
      Ingestion ingestion = resources.ingestion(name);
      FileUnloader unloader = new FileUnloader(resources.services(), ingestion, glob);
      FileTally files = unloader.selection();
      if (files.files() == 0) {
        out().println("Nothing to unload: no file matches, or those that do are out already.");
        err()
            .println(
                "--path is a glob for a name, a path below the source or a whole path. For a part of a name, use '*PART*'.");
        return ExitStatus.DONE;
      }
      out()
          .printf(
              "An unload removes %s from %s:%n", files.describe(), ingestion.spec().table().name());
      files.lines().forEach(out()::println);
      if (ingestion.spec().table().mode() != TableSpec.Mode.APPEND) {
        out().println("The rows that they replaced do not come back.");
      }
      if (!yes) {
        confirm("Unload them?");
      }
      out().flush();
      unloader.run();
      out()
          .printf(
              "Unloaded %s. To undo that: %s reload %s --path %s%n",
              QuantityFormat.format(files.files(), "file"),
              program(),
              name,
              PrintableText.line(ShellWord.of(glob.toString())));
    }
    return ExitStatus.DONE;
  }
}
