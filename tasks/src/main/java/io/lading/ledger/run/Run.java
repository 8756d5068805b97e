package io.lading.ledger.run;

import io.lading.ledger.ingestion.Ingestion;
import java.time.LocalDate;
import java.util.Optional;

/**
 * One attempt at a run, under a run key.
 *
 * @param date the scheduled or requested date, if there is one
 * @param dateOnly whether it covers that date alone, rather than everything new
 * @param watched whether a watcher has opened it, so that it is forgotten if it finds nothing
 */
public record Run(
    long id,
    Ingestion ingestion,
    Optional<LocalDate> date,
    boolean dateOnly,
    boolean discovered,
    boolean reconciled,
    long filesOfDate,
    boolean watched) {}
