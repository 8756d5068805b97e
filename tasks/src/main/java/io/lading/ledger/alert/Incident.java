package io.lading.ledger.alert;

import io.lading.spec.run.AlertEvent;
import java.util.List;
import java.util.Optional;

/**
 * A problem that deserves an alert.
 *
 * @param subject identifies the problem: a run, a schema version, or a period with no new files
 * @param summary one sentence, with nothing in it that came from a file
 */
public record Incident(
    AlertEvent event, String subject, Optional<Long> run, String summary, List<String> details) {}
