package io.lading.publish;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.WaitNotice;
import io.lading.ledger.commit.CommitIntent;
import io.lading.ledger.commit.IntentStore;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.LeaseHeartbeat;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.schema.evolve.SchemaDraft;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.iceberg.Table;

/**
 * Opens a commit intent for what is staged, or takes over an abandoned one, and has {@link
 * IntentCommitter} commit it.
 */
public final class IntentPublisher {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final int MAX_VOIDED_IN_A_ROW = 25;
  private static final Duration STALL = Duration.ofMinutes(4);
  private static final String WAITING =
      "Waiting for another process, which is committing to %s. If it hangs, it loses its turn within five minutes, and if it has died, after run.lease.";

  private final StageServices services;
  private final Ingestion ingestion;
  private final SharedSchemaDraft draft;
  private final UUID owner = UUID.randomUUID();
  private Duration stall;
  private int voidedInARow;

  public IntentPublisher(StageServices services, Ingestion ingestion) {
    this(services, ingestion, STALL);
  }

  /**
   * @param stall after how long without progress it lets another publisher take over
   */
  IntentPublisher(StageServices services, Ingestion ingestion, Duration stall) {
    this.stall = stall;
    this.services = services;
    this.ingestion = ingestion;
    this.draft = new SharedSchemaDraft(services, ingestion);
  }

  /**
   * Ends one intent, its own or one that was left open. It waits while another publisher is at
   * work.
   */
  public void publish(Run run) {
    commitIfGranted(awaitTurn(() -> begin(run, true)));
  }

  private IntentStore.PublishTurn awaitTurn(Supplier<IntentStore.PublishTurn> request) {
    IntentStore.PublishTurn turn = request.get();
    if (turn instanceof IntentStore.PublishTurn.Busy) {
      try (WaitNotice unused =
          new WaitNotice(
              services.listener()::waiting, WAITING.formatted(ingestion.spec().table().name()))) {
        while (turn instanceof IntentStore.PublishTurn.Busy) {
          OutageBackoff.sleep(POLL);
          turn = request.get();
        }
      }
    }
    return turn;
  }

  /**
   * Publishes in the middle of a run, unless that would fix a type that later files may overturn.
   */
  public void publishIfTypesAreFinal(Run run) {
    commitIfGranted(begin(run, false));
  }

  /** Ends the open intent, if there is one, and opens none. */
  public void recover() {
    while (services.ledger().intents().position(ingestion).intentOpen()) {
      commitIfGranted(awaitTurn(() -> services.ledger().intents().takeOver(ingestion, owner)));
    }
  }

  private IntentStore.PublishTurn begin(Run run, boolean atEnd) {
    return services.ledger().intents().begin(run, atEnd, owner, planner(table(), !atEnd));
  }

  private void commitIfGranted(IntentStore.PublishTurn turn) {
    if (turn instanceof IntentStore.PublishTurn.Granted granted) {
      commit(granted.intent());
    }
  }

  private IntentStore.Planner planner(Table table, boolean onlyIfSettled) {
    return (editor, approved) -> {
      SchemaDraft next = draft.rebase(editor, table).draft();
      return onlyIfSettled && next.hasOpenTypes()
          ? Optional.empty()
          : Optional.of(
              SchemaCommitPlan.of(ingestion.spec(), next.base(), next.publishable(), approved)
                  .toJson());
    };
  }

  private void commit(CommitIntent intent) {
    IntentStore intents = services.ledger().intents();
    Duration lease = ingestion.spec().run().lease();
    try (StallWatch watch = new StallWatch(services.spark(), stall);
        LeaseHeartbeat unused =
            new LeaseHeartbeat(
                lease,
                Optional.empty(),
                () -> intents.renew(intent, watch.isStalled() ? Duration.ZERO : lease))) {
      services.listener().reached(ProgressListener.ProtocolStep.INTENDED);
      IntentCommitter committer = new IntentCommitter(services, intent, draft);
      voidedInARow = OutageBackoff.retrying(services, committer::run) ? 0 : voidedInARow + 1;
      if (watch.hasEverStalled()) {
        // It was only slow. With the same limit, two publishers could take a long commit from each
        // other for ever.
        stall = stall.multipliedBy(2);
      }
    } catch (OutageException e) {
      intents.renew(intent, Duration.ZERO);
      throw e;
    }
    Table committed = table();
    draft.rebase(committed);
    // The end of the run reports a log that stays behind.
    Optional<String> unused = new DeltaLogKeeper(services, ingestion).follow(committed);
    if (voidedInARow >= MAX_VOIDED_IN_A_ROW) {
      throw new LadingException(
          "Gave up on %s commits in a row. Something keeps changing the table's schema, or deleting the staged files under its location."
              .formatted(voidedInARow));
    }
  }

  private Table table() {
    return OutageBackoff.retrying(
        services, () -> TableConsistencyCheck.checkedTable(services, ingestion));
  }
}
