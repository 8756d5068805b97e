package io.lading.api;

import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import java.time.LocalDate;
import java.util.Optional;

/** Starts the runs that are requested through the API. */
interface RunLauncher extends AutoCloseable {
  /** Opens a run, and returns without waiting for it. */
  Run start(Ingestion ingestion, Optional<LocalDate> date);

  /** Called again and again. Looks after its open runs, and starts what is due. */
  void round();

  @Override
  void close();
}
