package io.lading.cli;

import io.lading.PrintableText;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.home.HomeLocation;
import io.lading.relocate.HomeRelocator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "relocate",
    description = "Make a home that was moved or copied work in its new place.",
    footer = "  lading relocate")
final class RelocateCommand extends Subcommand {
  @Option(
      names = "--take-over",
      description =
          "The original is no longer used: take over the tables and source files that lie outside the home.")
  private boolean takeOver;

  @Override
  public Integer call() {
    new HomeRelocator(new HomeLocation(settings()), takeOver, this::report, warnings()::warning)
        .run(
            work -> {
              try (CommandResources resources =
                  CommandResources.forRelocation(settings(), warnings())) {
                work.accept(resources.services(), resources.database());
              }
            });
    return ExitStatus.DONE;
  }

  private void report(String sentence) {
    out().println(PrintableText.line(sentence));
    out().flush();
  }
}
