package io.lading.ledger.run;

import java.time.LocalDate;
import java.util.Optional;

/**
 * The caller's parameters for a run.
 *
 * @param key the same for all of its stages, such as Airflow's run id
 * @param date the scheduled or requested date, if there is one
 * @param dateOnly whether it covers that date alone, rather than everything new
 * @param oneProcess whether this process runs every stage, so that its death ends the run
 */
public record RunRequest(
    String key, String trigger, Optional<LocalDate> date, boolean dateOnly, boolean oneProcess) {}
