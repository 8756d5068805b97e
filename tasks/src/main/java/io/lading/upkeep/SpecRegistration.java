package io.lading.upkeep;

import io.lading.LadingException;
import io.lading.ledger.access.AuditEntry;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.ingestion.IngestionStore;
import io.lading.runtime.IdentityColumnCheck;
import io.lading.runtime.StageServices;
import io.lading.schema.ColumnNote;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.schema.evolve.SchemaDraft;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDifference;
import io.lading.spec.table.TableSpec;
import io.lading.table.LastCommitMarker;
import io.lading.table.SideTable;
import io.lading.table.TableDefinitions;
import io.lading.table.WarehouseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.iceberg.Table;

/** Stores a spec, unless it does not fit the table that it names. */
public final class SpecRegistration {
  private final StageServices services;
  private final IngestionStore store;
  private final IngestionSpec spec;
  private final Optional<Ingestion> former;
  private final Optional<Ingestion> formerInUse;

  public SpecRegistration(StageServices services, IngestionSpec spec) {
    this.services = services;
    this.store = services.ledger().ingestions();
    this.spec = services.checkTransforms(spec);
    this.former = store.findEver(spec.name());
    // One that was deleted before its first commit has left nothing, as after a refused spec.
    this.formerInUse =
        former.filter(
            old ->
                store.find(old.id()).isPresent()
                    || services.ledger().intents().position(old).number() > 0);
  }

  /** A line for each key in which the spec differs from the one that was stored. */
  public List<String> changes() {
    return formerInUse.map(old -> SpecDifference.between(old.spec(), spec)).orElse(List.of());
  }

  /** For an ingestion that belongs to its spec file. */
  public Ingestion register() {
    boolean unchanged =
        store.find(spec.name()).filter(old -> old.spec().json().equals(spec.json())).isPresent();
    return unchanged
        ? store.register(spec, Optional.empty())
        : checked(uuid -> store.register(spec, uuid));
  }

  /** For a new ingestion of the API. */
  public Ingestion create() {
    return checked(uuid -> store.create(spec, uuid));
  }

  /** For an ingestion of the API. */
  public Ingestion replace(Ingestion ingestion) {
    IngestionStore.requireReplaceable(ingestion, spec);
    return checked(uuid -> store.replace(ingestion, spec, uuid));
  }

  /**
   * Undoes {@link #register}, for a spec that its first run has refused. False if there is no other
   * spec to go back to.
   */
  public boolean undo() {
    Optional<Ingestion> stored =
        store.find(spec.name()).filter(now -> now.spec().json().equals(spec.json()));
    if (stored.isPresent()
        && formerInUse.isEmpty()
        && services.ledger().intents().position(stored.get()).number() == 0) {
      new IngestionActions(services, stored.get()).delete(IngestionOwner.FILE);
      return true;
    }
    Optional<IngestionSpec> back =
        former
            .map(Ingestion::spec)
            .filter(
                old ->
                    stored.isPresent()
                        && !changes().isEmpty()
                        && old.table().name().equals(spec.table().name()));
    back.ifPresent(
        old -> audited(Optional.of(spec), old, () -> store.register(old, Optional.empty())));
    return back.isPresent();
  }

  private Ingestion checked(Function<Optional<String>, Ingestion> storing) {
    services.ledger().tenants().named(spec.tenant());
    Optional<Table> table = Optional.empty();
    try {
      table = services.warehouse().find(spec.table().name());
      table.ifPresent(this::requireFit);
      SideTable.neededBy(spec)
          .forEach(side -> side.requireFreeName(services.warehouse(), spec.table()));
    } catch (WarehouseException e) {
      services
          .listener()
          .warning("The spec was not checked against its table. " + LadingException.reason(e));
    }
    Optional<String> uuid = table.map(TableDefinitions::uuid);
    former
        .filter(
            old ->
                uuid.isPresent()
                    && uuid.equals(services.ledger().intents().position(old).tableUuid()))
        .ifPresent(old -> renameSideTables(old.spec().table()));
    return audited(store.find(spec.name()).map(Ingestion::spec), spec, () -> storing.apply(uuid));
  }

  private Ingestion audited(
      Optional<IngestionSpec> before, IngestionSpec after, Supplier<Ingestion> storing) {
    AuditEntry entry =
        new AuditEntry(
            before.isPresent() ? "change" : "create",
            after.tenant(),
            Optional.of(after.name()),
            Map.of("changes", SpecDifference.withoutSecrets(before, after)));
    return services.ledger().audit().recordUnlessRefused(services.actor(), entry, storing);
  }

  private void requireFit(Table table) {
    services.warehouse().refuseInside(spec.source().path(), table);
    TableDefinitions.requireLoadable(table, spec.table());
    IdentityColumnCheck.require(table, spec);
    new SchemaDraft(
            new ColumnRules(spec), withNewDeclarationsInForce(TableDefinitions.input(table, spec)))
        .layout();
  }

  /**
   * An approved widening overrules the type that was declared at the time, but not one declared
   * later.
   */
  private TableColumns withNewDeclarationsInForce(TableColumns columns) {
    ColumnRules rules = new ColumnRules(spec);
    Map<Integer, ColumnNote> notes = ColumnNote.read(columns.notes());
    notes.replaceAll(
        (id, note) -> {
          String path = columns.schema().findColumnName(id);
          return path == null
                  || former.isEmpty()
                  || new ColumnRules(former.get().spec())
                      .declared(path)
                      .equals(rules.declared(path))
              ? note
              : note.unwidened();
        });
    return new TableColumns(
        columns.schema(),
        ColumnNote.write(notes),
        columns.partitions(),
        columns.lastId(),
        columns.formerPartitions(),
        columns.formerNames());
  }

  /** They follow a table that the user has renamed. */
  private void renameSideTables(TableSpec old) {
    if (old.name().equals(spec.table().name())) {
      return;
    }
    for (SideTable side : SideTable.values()) {
      if (side.find(services.warehouse(), old)
          .filter(table -> LastCommitMarker.of(table, spec.name()).number() > 0)
          .isPresent()) {
        services.warehouse().rename(side.name(old), side.name(spec.table()));
      }
    }
  }
}
