package io.lading.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.PrintableText;
import io.lading.SpecException;
import io.lading.access.AccessAdministration;
import io.lading.access.AllowList;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.settings.Settings;
import io.lading.spec.TenantName;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.EnumUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "tenant",
    description = "Create the teams that share a server, and say what each may access.",
    footer = {
      "  lading tenant set sales --allow sources=s3://sales --allow namespaces=sales",
      "  lading tenant list"
    },
    subcommands = {TenantCommand.SetTenantCommand.class, TenantCommand.ListTenantsCommand.class})
public final class TenantCommand {
  @Command(
      name = "set",
      description = "Create a tenant, or replace some of its allow lists.",
      footer = {
        "  lading tenant set sales --allow sources=s3://sales --allow namespaces=sales",
        "  lading tenant set sales --allow variables=SHOP_KEY,SHOP_SECRET"
      })
  static final class SetTenantCommand extends Subcommand {
    @Parameters(paramLabel = "TENANT", description = "Its name.")
    private String name;

    @Option(
        names = "--allow",
        paramLabel = "LIST=VALUES",
        description =
            "A list and its values, separated by commas. With no values, it allows nothing. The lists are sources, namespaces, variables, endpoints, azure_endpoints, gcs_endpoints, roles, queues, after_load, requester_pays, alerts and sql.")
    private List<String> assignments = new ArrayList<>();

    @Override
    public Integer call() {
      try {
        TenantName.check(name);
      } catch (IllegalArgumentException e) {
        throw new SpecException("Invalid tenant '%s': %s.".formatted(name, e.getMessage()));
      }
      Map<AllowList, List<String>> lists = lists();
      try (CommandResources resources = open()) {
        AccessAdministration administration =
            new AccessAdministration(resources.ledger(), resources.services().actor());
        administration.setTenant(name, lists);
        administration
            .strangersIn(name)
            .forEach(
                other ->
                    warnings()
                        .warning(
                            "The ingestion %s writes to one of its namespaces, but belongs to the tenant %s. To hand it over, add to its spec: tenant: %s"
                                .formatted(other.name(), other.spec().tenant(), name)));
        Map<String, List<String>> allowed =
            resources.ledger().tenants().named(name).allowed().orElse(Map.of());
        out().printf("The tenant %s is allowed:%n", name);
        allowed.forEach(
            (list, values) ->
                out().println(PrintableText.line("  " + list + ": " + String.join(", ", values))));
        Stream.of(AllowList.SOURCES, AllowList.NAMESPACES)
            .filter(list -> allowed.getOrDefault(list.toString(), List.of()).isEmpty())
            .forEach(
                list ->
                    warnings()
                        .warning(
                            "It has no %1$s, so it cannot create an ingestion. Add: --allow %1$s=VALUES"
                                .formatted(list)));
      }
      return ExitStatus.DONE;
    }

    private Map<AllowList, List<String>> lists() {
      Map<AllowList, List<String>> lists = new EnumMap<>(AllowList.class);
      for (String assignment : assignments) {
        String[] parts = assignment.split("=", 2);
        AllowList list = EnumUtils.getEnumIgnoreCase(AllowList.class, parts[0]);
        if (list == null || parts.length < 2) {
          throw new SpecException(
              "Invalid --allow: expected LIST=VALUES, where LIST is one of %s."
                  .formatted(List.of(AllowList.values())));
        }
        lists
            .computeIfAbsent(list, unused -> new ArrayList<>())
            .addAll(Settings.splitList(parts[1]));
      }
      return lists;
    }
  }

  @Command(
      name = "list",
      description = "List the tenants and their allow lists.",
      footer = "  lading tenant list")
  static final class ListTenantsCommand extends ReportCommand {
    @Override
    protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
      resources.ledger().accessReports().tenants().forEach(rows);
    }

    @Override
    protected List<String> headings() {
      return List.of("tenant", "ingestions", "allowed");
    }

    @Override
    protected List<List<String>> lines(JsonNode row) {
      return List.of(
          List.of(
              row.path("name").asText(),
              TerminalFormat.count(row.path("ingestions")),
              TerminalFormat.fields(row.path("allowed"))));
    }

    @Override
    protected String emptyMessage() {
      return "There is no tenant.";
    }
  }
}
