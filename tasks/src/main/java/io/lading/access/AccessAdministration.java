package io.lading.access;

import io.lading.SpecException;
import io.lading.ledger.Ledger;
import io.lading.ledger.access.Actor;
import io.lading.ledger.access.AuditEntry;
import io.lading.ledger.access.TokenStore;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.SecretMask;
import io.lading.spec.TenantName;
import io.lading.spec.parse.SpecSection;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Changes tenants and tokens, and records that in the audit log. */
public record AccessAdministration(Ledger ledger, Actor actor) {
  /** Creates the tenant if it is new, and replaces these of its lists. */
  public void setTenant(String name, Map<AllowList, List<String>> given) {
    if (name.equals(TenantName.DEFAULT)) {
      throw new SpecException(
          "The default tenant's lists are the server's variables, such as LADING_ALLOWED_SOURCES.");
    }
    Map<String, List<String>> lists = new TreeMap<>();
    given.forEach(
        (list, values) ->
            lists.put(
                list.toString(), values.stream().map(value -> checked(list, value)).toList()));
    TenantAllowance wanted = new TenantAllowance(name, lists);
    ledger
        .audit()
        .recordUnlessRefused(
            actor,
            new AuditEntry("tenant set", name, Optional.empty(), withoutSecrets(lists)),
            () -> {
              ledger
                  .tenants()
                  .put(
                      name,
                      lists,
                      all ->
                          all.stream()
                              .map(TenantAllowance::of)
                              .forEach(other -> requireApart(wanted, other)));
              return name;
            });
  }

  /** The other tenants' ingestions whose tables are in this tenant's namespaces. */
  public List<Ingestion> strangersIn(String tenant) {
    TenantAllowance allowance = TenantAllowance.of(ledger.tenants().named(tenant));
    return ledger.ingestions().all().stream()
        .filter(
            ingestion ->
                !ingestion.spec().tenant().equals(tenant)
                    && allowance.namespaceAround(ingestion.spec().table().name()).isPresent())
        .toList();
  }

  private static Map<String, List<String>> withoutSecrets(Map<String, List<String>> lists) {
    Map<String, List<String>> shown = new TreeMap<>(lists);
    shown.computeIfPresent(
        AllowList.ALERTS.toString(),
        (list, receivers) -> receivers.stream().map(SecretMask::hostOnly).toList());
    return shown;
  }

  /** An error leaves out the value, which may be a misplaced secret. */
  private static String checked(AllowList list, String value) {
    String expected =
        switch (list) {
          case NAMESPACES ->
              value.matches("\\w[\\w-]*(\\.\\w[\\w-]*)*") ? "" : "namespaces such as finance";
          case VARIABLES ->
              SpecSection.isVariable(value) ? "" : "names of variables, such as VENDOR_KEY";
          case SQL -> value.matches("true|false") ? "" : "true or false";
          case ENDPOINTS, AZURE_ENDPOINTS, GCS_ENDPOINTS, QUEUES, ALERTS ->
              value.matches(".*://.*[@?].*") ? "URLs without credentials or a query" : "";
          default -> "";
        };
    if (!expected.isEmpty()) {
      throw new SpecException(
          "Invalid value in the list %s: expected %s.".formatted(list, expected));
    }
    return list.canonical(value);
  }

  /** A tenant that could write to another's tables could also remove their rows. */
  private static void requireApart(TenantAllowance wanted, TenantAllowance other) {
    if (other.isDefault() || other.tenant().equals(wanted.tenant())) {
      return;
    }
    Stream.concat(
            wanted.values(AllowList.NAMESPACES).stream().map(other::namespaceAround),
            other.values(AllowList.NAMESPACES).stream().map(wanted::namespaceAround))
        .flatMap(Optional::stream)
        .findFirst()
        .ifPresent(
            shared -> {
              throw new SpecException(
                  "The namespace %s overlaps with those of the tenant %s. Tenants cannot share one."
                      .formatted(shared, other.tenant()));
            });
  }

  /** Gives the secret. */
  public String createToken(TokenStore.NamedToken token, Optional<Instant> expiry) {
    // The server's own tokens are logged under their variables' names, which have capitals.
    if (!token.name().matches("[a-z0-9][a-z0-9_.@-]{0,49}")) {
      throw new SpecException(
          "Invalid name: expected up to 50 small letters, digits, '_', '.', '@' and '-'.");
    }
    ledger.tenants().named(token.tenant());
    return ledger
        .audit()
        .recordUnlessRefused(
            actor,
            new AuditEntry(
                "token create",
                token.tenant(),
                Optional.empty(),
                Map.of("name", token.name(), "role", token.role(), "expires_at", expiry)),
            () -> ledger.tokens().create(token, expiry));
  }

  public void revokeToken(String name) {
    TokenStore.NamedToken token = ledger.tokens().named(name);
    ledger
        .audit()
        .recordUnlessRefused(
            actor,
            new AuditEntry("token revoke", token.tenant(), Optional.empty(), Map.of("name", name)),
            () -> {
              ledger.tokens().revoke(token);
              return token;
            });
  }
}
