package io.lading.api;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.IngestionStateException;
import io.lading.LadingException;
import io.lading.ledger.Ledger;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import java.time.LocalDate;
import java.util.Optional;
import java.util.UUID;

/** Opens a run in the ledger, and asks Airflow to run it under the same key. */
record AirflowRunLauncher(Ledger ledger, AirflowClient airflow) implements RunLauncher {
  private static final String ANY_INGESTION = "lading_run";

  @Override
  public Run start(Ingestion ingestion, Optional<LocalDate> date) {
    AirflowClient.Session session = airflow.signIn();
    // A spec's own DAG registers the file as it stands now, and tells the DAGs that wait for its
    // table.
    Optional<AirflowClient.Dag> own =
        ingestion.owner() == IngestionOwner.FILE
            ? session.dag(ingestion.name()).filter(AirflowClient.Dag::ladings)
            : Optional.empty();
    AirflowClient.Dag dag =
        own.or(() -> session.dag(ANY_INGESTION))
            .orElseThrow(
                () ->
                    new ApiException(
                        502,
                        "Airflow has no DAG %s. Put Lading's DAGs in its DAG folder."
                            .formatted(ANY_INGESTION)));
    if (dag.paused()) {
      throw new IngestionStateException(
          "The DAG %s is paused in Airflow, so the run would never start.".formatted(dag.id()));
    }
    ObjectNode form = JsonNodeFactory.instance.objectNode();
    date.ifPresent(day -> form.put("date", day.toString()));
    if (own.isEmpty()) {
      form.put("ingestion", ingestion.name());
    }
    String key = "api__" + UUID.randomUUID();
    Run run =
        ledger.runs().open(ingestion, new RunRequest(key, "api", date, date.isPresent(), false));
    try {
      session.trigger(dag, key, form);
    } catch (ApiException e) {
      ledger.runs().abandon(ingestion, key, LadingException.reason(e));
      throw e;
    }
    return run;
  }

  /** Airflow looks after its runs, and its DAG lading_dispatch keeps the schedules. */
  @Override
  public void round() {}

  @Override
  public void close() {}
}
