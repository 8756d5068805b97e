package io.lading.upkeep;

import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.runtime.StageServices;
import io.lading.schema.SchemaConflict;
import io.lading.schema.evolve.SchemaDraft;
import java.util.Locale;
import java.util.Map;

/**
 * Applies the user's decision on a pending schema change. The table changes with the next run's
 * commit.
 */
public final class SchemaChangeApproval {
  private final StageServices services;

  public SchemaChangeApproval(StageServices services) {
    this.services = services;
  }

  /** Gives the number of files that were queued again, or rejected. */
  public long decide(Ingestion ingestion, int version, SchemaVersionStore.Action action) {
    return services.auditedFiles(
        ingestion,
        "schema approve",
        Map.of("version", version, "decision", action.name().toLowerCase(Locale.ROOT)),
        () -> record(ingestion, version, action));
  }

  private long record(Ingestion ingestion, int version, SchemaVersionStore.Action action) {
    SharedSchemaDraft shared = new SharedSchemaDraft(services, ingestion);
    return services
        .ledger()
        .schemaVersions()
        .decide(
            ingestion,
            version,
            action,
            (editor, conflicts) ->
                shared.change(
                    editor,
                    draft ->
                        SchemaConflict.read(conflicts)
                            .forEach(conflict -> apply(draft, conflict, version, action))));
  }

  private static void apply(
      SchemaDraft draft, SchemaConflict conflict, int version, SchemaVersionStore.Action action) {
    if (action == SchemaVersionStore.Action.ACCEPT) {
      draft.accept(conflict, version);
    } else if (action == SchemaVersionStore.Action.RESCUE) {
      draft.rescue(conflict);
    } else {
      draft.merge(conflict);
    }
  }
}
