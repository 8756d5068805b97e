package io.lading.ledger.alert;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.run.AlertEvent;
import io.lading.spec.run.AlertReceiver;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;

/**
 * Stores each alert once, and keeps it until its receivers have accepted it. After a crash, an
 * alert may be sent again with the same id.
 */
public final class AlertOutbox {
  public static final String KEPT_TRYING = "interval '3 days'";

  /** An alert that one receiver has yet to get. */
  public record PendingAlert(long id, Instant raisedAt, Incident incident) {}

  private final LedgerDatabase database;

  public AlertOutbox(LedgerDatabase database) {
    this.database = database;
  }

  /** Addresses it to the receivers that listen for it, unless it has been raised before. */
  public void raise(Ingestion ingestion, Incident incident) {
    List<String> receivers =
        ingestion.spec().alerts().stream()
            .filter(receiver -> receiver.subscribesTo(incident.event()))
            .map(AlertReceiver::label)
            .distinct()
            .toList();
    database.transaction(
        handle ->
            handle
                .createUpdate(
                    """
                    WITH raised AS (
                        INSERT INTO alerts (ingestion_id, event, subject, run_id, summary, details)
                        SELECT :ingestion, :event, :subject, CAST(:run AS bigint), :summary, :details
                        WHERE NOT EXISTS (SELECT FROM alerts
                                          WHERE ingestion_id = :ingestion AND event = :event AND subject = :subject)
                        ON CONFLICT DO NOTHING RETURNING id)
                    INSERT INTO alert_deliveries (alert_id, receiver) SELECT id, unnest(:receivers) FROM raised
                    """)
                .bind("ingestion", ingestion.id())
                .bind("event", incident.event().key())
                .bind("subject", incident.subject())
                .bind("run", incident.run().orElse(null))
                .bind("summary", incident.summary())
                .bindArray("details", String.class, incident.details())
                .bindArray("receivers", String.class, receivers)
                .execute());
  }

  /** Takes the receiver's oldest alert that is due. Nobody else gets it for a minute or more. */
  public Optional<PendingAlert> take(Ingestion ingestion, AlertReceiver receiver) {
    return database.transaction(
        handle ->
            handle
                .createQuery(
                    """
                    WITH due AS MATERIALIZED (
                        SELECT a.* FROM alert_deliveries d JOIN alerts a ON a.id = d.alert_id
                        WHERE a.ingestion_id = :ingestion AND d.receiver = :receiver AND d.sent_at IS NULL
                          AND d.not_before <= now() AND a.created_at > now() - %s
                        ORDER BY a.id LIMIT 1 FOR UPDATE OF d SKIP LOCKED)
                    UPDATE alert_deliveries d
                    SET attempts = attempts + 1, not_before = now() + 2 ^ least(attempts, 6) * interval '1 minute'
                    FROM due WHERE d.alert_id = due.id AND d.receiver = :receiver
                    RETURNING due.*
                    """
                        .formatted(KEPT_TRYING))
                .bind("ingestion", ingestion.id())
                .bind("receiver", receiver.label())
                .map((row, context) -> pendingAlert(row))
                .findOne());
  }

  private static PendingAlert pendingAlert(ResultSet row) throws SQLException {
    return new PendingAlert(
        row.getLong("id"),
        row.getObject("created_at", OffsetDateTime.class).toInstant(),
        new Incident(
            AlertEvent.of(row.getString("event")),
            row.getString("subject"),
            Optional.ofNullable(row.getObject("run_id", Long.class)),
            row.getString("summary"),
            List.of((String[]) row.getArray("details").getArray())));
  }

  /** Records that it arrived, or why it did not. */
  public void settle(PendingAlert pending, AlertReceiver receiver, Optional<String> error) {
    database.transaction(
        handle ->
            handle.execute(
                "UPDATE alert_deliveries SET sent_at = CASE WHEN ? THEN now() END, error = ? WHERE alert_id = ? AND receiver = ?",
                error.isEmpty(),
                error.map(LedgerDatabase::escapeNul).orElse(null),
                pending.id(),
                receiver.label()));
  }
}
