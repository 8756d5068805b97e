package io.lading.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.access.AccessAdministration;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.ledger.access.AccessRole;
import io.lading.ledger.access.TokenStore;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "token",
    description = "Create, list and revoke the API's named tokens.",
    footer = {
      "  lading token create finance-ci --tenant finance --role admin --expires 90d",
      "  lading token list",
      "  lading token revoke finance-ci"
    },
    subcommands = {
      TokenCommand.CreateTokenCommand.class,
      TokenCommand.ListTokensCommand.class,
      TokenCommand.RevokeTokenCommand.class
    })
public final class TokenCommand {
  @Command(
      name = "create",
      description = "Create a token, and print it once.",
      footer = "  lading token create finance-ci --tenant finance --role admin --expires 90d")
  static final class CreateTokenCommand extends Subcommand {
    @Parameters(
        paramLabel = "TOKEN_NAME",
        description = "The name under which the audit log shows it.")
    private String name;

    @Option(
        names = "--tenant",
        required = true,
        paramLabel = "TENANT",
        description = "Whose ingestions it sees. Those that name no tenant belong to default.")
    private String tenant;

    @Option(
        names = "--role",
        required = true,
        description = {
          "viewer: reads.",
          "operator: also runs, pauses, retries, approves and previews.",
          "admin: also changes specs and removes rows."
        })
    private AccessRole role;

    @Option(names = "--expires", paramLabel = "AGE", description = "Such as 90d. Default: never.")
    private @Nullable Duration lifetime;

    @Override
    public Integer call() {
      Optional<Instant> expiry =
          Optional.ofNullable(lifetime).map(Instant.now().truncatedTo(ChronoUnit.MILLIS)::plus);
      try (CommandResources resources = open()) {
        out()
            .println(
                new AccessAdministration(resources.ledger(), resources.services().actor())
                    .createToken(new TokenStore.NamedToken(name, tenant, role), expiry));
      }
      out().flush();
      err().println("Keep this token now. Lading stores only its hash, and cannot show it again.");
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "list",
      description = "List the tokens, without their secrets.",
      footer = "  lading token list")
  static final class ListTokensCommand extends ReportCommand {
    @Override
    protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
      resources.ledger().accessReports().tokens().forEach(rows);
    }

    @Override
    protected List<String> headings() {
      return List.of("token", "tenant", "role", "status", "created (UTC)", "expires (UTC)");
    }

    @Override
    protected List<List<String>> lines(JsonNode row) {
      return List.of(
          List.of(
              row.path("name").asText(),
              row.path("tenant").asText(),
              row.path("role").asText(),
              row.path("status").asText(),
              TerminalFormat.time(row.path("created_at")),
              TerminalFormat.time(row.path("expires_at"))));
    }

    @Override
    protected String emptyMessage() {
      return "There is no named token. See: %s token create --help".formatted(program());
    }
  }

  @Command(
      name = "revoke",
      description = "Make a token stop working, at once and on every server.",
      footer = "  lading token revoke finance-ci")
  static final class RevokeTokenCommand extends Subcommand {
    @Parameters(paramLabel = "TOKEN_NAME", description = "Its name, not its secret.")
    private String name;

    @Override
    public Integer call() {
      try (CommandResources resources = open()) {
        new AccessAdministration(resources.ledger(), resources.services().actor())
            .revokeToken(name);
      }
      out().printf("Revoked %s.%n", name);
      return ExitStatus.DONE;
    }
  }
}
