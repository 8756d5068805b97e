package io.lading.cli;

import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Print the script with which Bash and Zsh complete commands and options.",
    footer = "  eval \"$(lading completion)\"")
final class CompletionCommand extends Subcommand {
  @Override
  public Integer call() {
    out().print(AutoComplete.bash("lading", Lading.describeAll(settings())));
    return ExitStatus.DONE;
  }
}
