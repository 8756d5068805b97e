package io.lading.model;

import io.lading.ledger.db.LedgerException;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.testing.FaultProxy;
import io.lading.testing.ProtocolFaults;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Runs a command on a thread of its own, with some faults, until it ends, crashes or freezes. */
final class FaultyAttempt implements ProgressListener {
  enum Outcome {
    FINISHED,
    CRASHED,
    FROZEN,
    FAILED
  }

  private final ModelLake lake;
  private final Deque<Fault> faults;
  private final Consumer<Fault> struck;
  private final CompletableFuture<Outcome> frozen = new CompletableFuture<>();
  private final CompletableFuture<Void> thawed = new CompletableFuture<>();
  private final CompletableFuture<Outcome> ended = new CompletableFuture<>();
  private volatile Throwable failure;
  private volatile boolean hadOutage;
  private volatile boolean hadDatabaseFault;

  /**
   * @param faults the first of them are taken as their steps are reached
   * @param struck is told of each fault that has found its target
   */
  FaultyAttempt(ModelLake lake, Deque<Fault> faults, Consumer<Fault> struck) {
    this.lake = lake;
    this.faults = faults;
    this.struck = struck;
  }

  Outcome run(Consumer<StageServices> command) {
    lake.expireLeases();
    Thread thread =
        new Thread(
            () -> {
              try {
                command.accept(lake.services(this));
                ended.complete(Outcome.FINISHED);
              } catch (Throwable e) {
                failure = e;
                ended.complete(
                    e instanceof ProtocolFaults.Crash ? Outcome.CRASHED : Outcome.FAILED);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return await(frozen.applyToEither(ended, outcome -> outcome));
  }

  Outcome wake() {
    lake.expireLeases();
    thawed.complete(null);
    return await(ended);
  }

  private Outcome await(CompletableFuture<Outcome> outcome) {
    try {
      outcome.orTimeout(2, TimeUnit.MINUTES);
      // The heartbeat of a frozen thread goes on, which that of a frozen process would not.
      while (outcome.copy().completeOnTimeout(null, 1, TimeUnit.SECONDS).join() == null) {
        lake.expireLeases();
      }
      return outcome.join();
    } finally {
      lake.proxy.on(request -> FaultProxy.Fault.NONE);
      lake.failReads(0, () -> {});
    }
  }

  Throwable failure() {
    return failure;
  }

  /** A repair counts the table's rows in one transaction, which it does not repeat by itself. */
  boolean gaveUpOnDatabase() {
    return hadDatabaseFault
        && failure instanceof LedgerException
        && failure.getMessage().startsWith("Cannot read the database");
  }

  /** Whether files may have failed for a cause that has passed. */
  boolean hadSourceOutage() {
    return hadOutage;
  }

  @Override
  public void waiting(String message) {
    lake.expireLeases();
  }

  @Override
  public void reached(ProtocolStep step) {
    Optional<Fault> fault = frozen.isDone() ? Optional.empty() : next(step);
    while (fault.isPresent() && !frozen.isDone()) {
      strike(fault.get());
      fault = frozen.isDone() ? Optional.empty() : next(step);
    }
  }

  private synchronized Optional<Fault> next(ProtocolStep step) {
    Optional<Fault> fault = faults.stream().filter(waiting -> waiting.step() == step).findFirst();
    fault.ifPresent(faults::remove);
    return fault;
  }

  private void strike(Fault fault) {
    AtomicInteger left = new AtomicInteger(fault.size());
    if (fault.kind() == Fault.Kind.LOST_REPLY || fault.kind() == Fault.Kind.DATABASE_OUTAGE) {
      hadDatabaseFault = true;
    }
    switch (fault.kind()) {
      case CRASH -> {
        struck.accept(fault);
        throw new ProtocolFaults.Crash();
      }
      case FREEZE -> {
        struck.accept(fault);
        frozen.complete(Outcome.FROZEN);
        thawed.join();
      }
      case LOST_REPLY ->
          lake.proxy.on(
              request -> {
                boolean loses =
                    (request.contains("COMMIT\0") || request.contains("UPDATE iceberg_tables"))
                        && left.decrementAndGet() == 0;
                if (loses) {
                  struck.accept(fault);
                }
                return loses ? FaultProxy.Fault.cutAfter(0) : FaultProxy.Fault.NONE;
              });
      case DATABASE_OUTAGE ->
          lake.proxy.on(
              request -> {
                int before = left.getAndDecrement();
                if (before == fault.size()) {
                  struck.accept(fault);
                }
                return before > 0 ? new FaultProxy.Fault("", 0) : FaultProxy.Fault.NONE;
              });
      case SOURCE_OUTAGE -> {
        hadOutage = true;
        lake.failReads(fault.size(), () -> struck.accept(fault));
      }
    }
  }
}
