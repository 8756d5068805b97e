package io.lading.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.settings.Settings;
import io.lading.testing.CommandResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.text.StringTokenizer;
import org.apache.commons.text.matcher.StringMatcherFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** What the command line says about itself. */
class HelpTest {
  private static CommandLine all() {
    return Lading.describeAll(new Settings(Map.of()));
  }

  private static Stream<CommandLine> withSubcommands(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(HelpTest::withSubcommands));
  }

  static Stream<String> commands() {
    return withSubcommands(all()).map(command -> command.getCommandSpec().qualifiedName());
  }

  private static String[] arguments(String line) {
    List<String> words =
        new StringTokenizer(line)
            .setQuoteMatcher(StringMatcherFactory.INSTANCE.quoteMatcher())
            .getTokenList();
    return words.stream().skip(1).toArray(String[]::new);
  }

  @ParameterizedTest
  @MethodSource("commands")
  void aCommandsHelpHasExamplesOfItThatParse(String command) {
    String help = CommandResult.by(Map.of(), arguments(command + " --help")).expecting(0).out();

    List<String> examples = help.split("Examples:\n", -1)[1].lines().toList();

    assertThat(examples).isNotEmpty().allMatch(example -> example.contains(command));
    for (String example : examples) {
      String plain = example.replaceAll("eval \"\\$\\((.*)\\)\"", "$1").replaceAll(" >.*", "");
      assertThat(all().parseArgs(arguments(plain)).unmatched()).isEmpty();
    }
  }

  @Test
  void theReferencePageNamesEveryCommandAndOption() throws IOException {
    String docs =
        Files.readString(Path.of("../docs/reference.md"))
            + Files.readString(Path.of("../docs/operations.md"));

    assertThat(
            withSubcommands(all())
                .flatMap(
                    command ->
                        Stream.concat(
                            Stream.of(command.getCommandName()),
                            command.getCommandSpec().options().stream()
                                .map(option -> option.longestName()))))
        .filteredOn(word -> !docs.contains(word))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "lading ing,                   ingest",
    "lading schema app,            approve",
    "lading files raw.bills --sta, --status",
    "lading show a.b --format j,   jsonl"
  })
  void bashCompletes(String typed, String completed, @TempDir Path folder) throws IOException {
    Path script =
        Files.writeString(
            folder.resolve("completion"),
            CommandResult.by(Map.of(), "completion").expecting(0).out());
    String complete =
        """
        source "$1"; COMP_LINE=$2; COMP_WORDS=($2); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _complete_lading 2> /dev/null; echo "${COMPREPLY[@]}"
        """;

    Process bash =
        new ProcessBuilder("bash", "-c", complete, "-", script.toString(), typed).start();

    assertThat(new String(bash.getInputStream().readAllBytes(), UTF_8).strip())
        .isEqualTo(completed);
  }
}
