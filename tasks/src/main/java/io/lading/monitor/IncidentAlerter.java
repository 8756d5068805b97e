package io.lading.monitor;

import io.lading.LadingException;
import io.lading.alert.Alert;
import io.lading.alert.AlertNotSentException;
import io.lading.ledger.alert.AlertOutbox;
import io.lading.ledger.alert.Incident;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.StageServices;
import io.lading.spec.run.AlertReceiver;
import java.util.Optional;

/** Raises alerts for an ingestion's new incidents, and sends the alerts that are pending. */
public final class IncidentAlerter {
  private final StageServices services;
  private final AlertOutbox outbox;

  public IncidentAlerter(StageServices services) {
    this.services = services;
    this.outbox = services.ledger().outbox();
  }

  /** Whatever goes wrong is a warning: an alert never fails a run. */
  public void check(Ingestion ingestion) {
    if (ingestion.spec().alerts().isEmpty()) {
      return;
    }
    try {
      services
          .ledger()
          .incidents()
          .of(ingestion)
          .forEach(incident -> outbox.raise(ingestion, incident));
      ingestion.spec().alerts().forEach(receiver -> sendPending(ingestion, receiver));
    } catch (RuntimeException e) {
      services
          .listener()
          .warning(
              "Cannot send the alerts of %s: %s"
                  .formatted(ingestion.name(), LadingException.reason(e)));
    }
  }

  private void sendPending(Ingestion ingestion, AlertReceiver receiver) {
    Optional<AlertOutbox.PendingAlert> pending = outbox.take(ingestion, receiver);
    // A dead receiver costs one wait, however many alerts there are.
    while (pending.isPresent() && send(ingestion, receiver, pending.get())) {
      pending = outbox.take(ingestion, receiver);
    }
  }

  private boolean send(
      Ingestion ingestion, AlertReceiver receiver, AlertOutbox.PendingAlert pending) {
    Incident incident = pending.incident();
    String what =
        "the alert %s of %s to %s"
            .formatted(incident.event().key(), ingestion.name(), receiver.label());
    try {
      services
          .alertSender()
          .send(
              new Alert(
                  pending.id(),
                  incident.event(),
                  pending.raisedAt(),
                  ingestion.id(),
                  ingestion.spec(),
                  incident.run(),
                  incident.summary(),
                  incident.details()),
              receiver);
    } catch (AlertNotSentException e) {
      String reason = LadingException.reason(e);
      outbox.settle(pending, receiver, e.isPartial() ? Optional.empty() : Optional.of(reason));
      services
          .listener()
          .warning(
              (e.isPartial()
                      ? "Only some addresses took %s: %s"
                      : "Cannot send %s, and will try again later: %s")
                  .formatted(what, reason));
      return e.isPartial();
    }
    outbox.settle(pending, receiver, Optional.empty());
    services.listener().event("Sent " + what);
    return true;
  }
}
