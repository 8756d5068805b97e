package io.lading.cli.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.LadingException;
import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.ShellWord;
import io.lading.SpecException;
import io.lading.runtime.ProgressListener;
import io.lading.settings.Settings;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * The base class of the commands that do work. It gives them the settings, the output streams and
 * the ledger.
 */
public abstract class Subcommand implements Callable<Integer> {
  /** The top-level command, which holds the settings. */
  public interface Root {
    Settings settings();
  }

  @CommandLine.Spec private CommandLine.Model.CommandSpec command;

  protected Settings settings() {
    return ((Root) command.root().userObject()).settings();
  }

  /** For results. */
  protected PrintWriter out() {
    return command.commandLine().getOut();
  }

  /** For progress and warnings. */
  protected PrintWriter err() {
    return command.commandLine().getErr();
  }

  protected CommandResources open() {
    return open(warnings());
  }

  protected CommandResources openForReading() {
    return CommandResources.forReading(settings(), warnings());
  }

  /** Prints warnings, and no progress. */
  protected ProgressListener warnings() {
    return new ProgressListener() {
      @Override
      public void warning(String message) {
        err().println("warning: " + PrintableText.line(message));
      }
    };
  }

  protected CommandResources open(ProgressListener listener) {
    return new CommandResources(settings(), listener);
  }

  protected String commandName() {
    return command.name();
  }

  /** Says that files wait for the next run, and how to start it. */
  protected String queued(long files, String ingestion) {
    return files == 0
        ? "No file was queued."
        : "Queued %s for the next run: %s run %s"
            .formatted(QuantityFormat.format(files, "file"), program(), ingestion);
  }

  /** The command as the user would type it again. */
  protected String program() {
    return ShellWord.of(System.getProperty("lading.program", "lading"));
  }

  /** Shows how a spec differs from the one that it has replaced. */
  protected static void printChanges(String ingestion, List<String> changes, PrintWriter to) {
    if (!changes.isEmpty()) {
      to.printf("Changed the spec of %s:%n", ingestion);
      changes.forEach(change -> to.println("  " + PrintableText.line(change)));
    }
  }

  /** Asks whether to go on, and throws unless the answer is yes. */
  protected void confirm(String question) {
    out().flush();
    err().print(question + " [y/N] ");
    err().flush();
    String answer;
    try {
      answer = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
    } catch (IOException e) {
      throw new LadingException("Cannot read the answer: " + LadingException.reason(e), e);
    }
    if (answer == null) {
      err().println();
      throw new SpecException(
          "Nothing was changed, because there was no answer. To go on without the question, add --yes.");
    } else if (!answer.strip().matches("(?i)y|yes")) {
      throw new LadingException("Nothing was changed.");
    }
  }

  /** Prints a result, and leaves it in a file for the orchestrator. */
  protected void report(JsonNode result, @Nullable Path file) {
    out().println(result);
    if (file != null) {
      try {
        Files.writeString(file, result.toString());
      } catch (IOException e) {
        throw new LadingException("Cannot write the result to %s: %s".formatted(file, e), e);
      }
    }
  }
}
