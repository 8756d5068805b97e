package io.lading.access;

import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.ledger.access.TenantStore;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.settings.Settings;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.spec.TenantName;
import io.lading.spec.run.RunSchedule;
import io.lading.spec.source.SourcePath;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Limits what a spec from the API may access. Such a spec runs with Lading's own credentials, so
 * what its tenant's allow lists do not name is refused.
 */
public final class SpecAccessPolicy {
  private final TenantStore tenants;
  private final Optional<TenantAllowance> ofDefaultTenant;
  private final List<SourcePath> own;

  private SpecAccessPolicy(
      Settings settings, TenantStore tenants, Optional<TenantAllowance> ofDefaultTenant) {
    this.tenants = tenants;
    this.ofDefaultTenant = ofDefaultTenant;
    this.own =
        Stream.concat(Stream.of(settings.home()), settings.warehousePaths().stream())
            .map(place -> SourcePath.canonical(place.toString(), Path.of("")))
            .toList();
  }

  /** The server's variables are the default tenant's lists. They are stored for the dispatcher. */
  public static SpecAccessPolicy ofServer(Settings settings, TenantStore tenants) {
    TenantAllowance allowance = TenantAllowance.ofVariables(settings, Map.of());
    tenants.put(TenantName.DEFAULT, allowance.lists(), all -> {});
    return new SpecAccessPolicy(settings, tenants, Optional.of(allowance));
  }

  /**
   * A list that has no variable here is as the server last stored it. If no server has stored any
   * yet, as during an upgrade, and no sources are named here either, the default tenant's specs
   * stand as they were admitted.
   */
  public static SpecAccessPolicy ofDispatcher(Settings settings, TenantStore tenants) {
    Optional<Map<String, List<String>>> stored = tenants.named(TenantName.DEFAULT).allowed();
    return new SpecAccessPolicy(
        settings,
        tenants,
        stored
            .or(() -> settings.get(AllowList.SOURCES.variable()).map(unused -> Map.of()))
            .map(lists -> TenantAllowance.ofVariables(settings, lists)));
  }

  /**
   * Parses a request's spec, and throws a {@link SpecException} unless it is valid and allowed.
   *
   * @param caller the tenant of the request's token. The server's own tokens have none, and may
   *     name any.
   * @param usualTenant that of a spec that names none
   */
  public IngestionSpec admit(String text, Optional<String> caller, String usualTenant) {
    SpecDocument document = SpecDocument.of(text, "the body", Path.of(""));
    if (!usualTenant.equals(TenantName.DEFAULT)) {
      document.withDefault("tenant", usualTenant);
    }
    IngestionSpec spec = document.validate();
    if (spec.json().contains("\\u0000")) {
      throw new SpecException("The spec holds a NUL character.");
    }
    if (spec.source().path().isLocal()
        && !StoredJson.parse(spec.json()).path("source").hasNonNull("follow_links")) {
      spec = document.set("source.follow_links=false").validate();
    }
    if (spec.name().matches("\\d+")) {
      throw new SpecException("Invalid name: a number would be taken for an id.");
    }
    if (caller.isPresent()) {
      requireOwnTenant(spec, caller.get());
    }
    check(spec);
    RunSchedule unused = new RunSchedule(spec.run().schedule());
    return spec;
  }

  /** What was allowed once may not be any more. A spec file is the operator's own. */
  public Ingestion admit(Ingestion ingestion) {
    if (ingestion.owner() == IngestionOwner.API) {
      check(ingestion.spec());
    }
    return ingestion;
  }

  /**
   * Names are unique among all tenants. Each keeps to its namespaces, so that a clash cannot reveal
   * another's names.
   */
  public void requireOwnName(IngestionSpec spec) {
    if (spec.tenant().equals(TenantName.DEFAULT)) {
      requireNoOtherTenants(spec.name());
      return;
    }
    TenantAllowance allowance = TenantAllowance.of(tenants.named(spec.tenant()));
    if (allowance.namespaceAround(spec.name()).isEmpty()) {
      throw new NotAllowedException(
          "The name %s must begin with a namespace of the tenant %s, as the table's does: %s."
              .formatted(spec.name(), spec.tenant(), allowance.values(AllowList.NAMESPACES)));
    }
  }

  private void requireOwnTenant(IngestionSpec spec, String caller) {
    if (!spec.tenant().equals(caller)) {
      throw new NotAllowedException(
          "This token belongs to the tenant %s, so its specs cannot name another."
              .formatted(caller));
    } else if (caller.equals(TenantName.DEFAULT)) {
      requireNoOtherTenants(spec.table().name());
    }
  }

  /**
   * The default tenant may have no list of namespaces, which allows all but those of the others.
   */
  private void requireNoOtherTenants(String name) {
    if (tenants.all().stream()
        .map(TenantAllowance::of)
        .anyMatch(other -> !other.isDefault() && other.namespaceAround(name).isPresent())) {
      throw new NotAllowedException(
          "The tenant default is not allowed the namespace of %s.".formatted(name));
    }
  }

  private void check(IngestionSpec spec) {
    Optional<TenantAllowance> allowance =
        spec.tenant().equals(TenantName.DEFAULT)
            ? ofDefaultTenant
            : Optional.of(TenantAllowance.of(tenants.named(spec.tenant())));
    allowance.ifPresent(lists -> new SpecAccessCheck(lists, own).check(spec));
  }
}
