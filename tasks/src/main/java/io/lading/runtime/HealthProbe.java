package io.lading.runtime;

import io.lading.LadingException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Finds out within five seconds whether a service can be used. While a request to the service
 * hangs, later checks wait for that request and send no other.
 */
public final class HealthProbe {
  private static final long SECONDS = 5;

  private final String service;
  private final Runnable ping;
  private final ProgressListener log;
  private CompletableFuture<Boolean> latest = CompletableFuture.completedFuture(true);

  private HealthProbe(String service, Runnable ping, ProgressListener log) {
    this.service = service;
    this.ping = ping;
    this.log = log;
  }

  public static HealthProbe ofLedger(StageServices services) {
    return new HealthProbe(
        "The ledger's database", services.ledger().apiReports()::ping, services.listener());
  }

  public static HealthProbe ofCatalog(StageServices services) {
    return new HealthProbe("The catalog", services.warehouse()::ping, services.listener());
  }

  /** The service's name, to begin a sentence with. */
  public String service() {
    return service;
  }

  /** Starts a check. The reason for a failure may name hosts and users, so only the log gets it. */
  public synchronized CompletableFuture<Boolean> isUsable() {
    if (latest.isDone()) {
      latest = CompletableFuture.supplyAsync(this::answers, HealthProbe::startDaemon);
    }
    return latest
        .copy()
        .orTimeout(SECONDS, TimeUnit.SECONDS)
        .exceptionally(late -> fail("no answer within %s seconds".formatted(SECONDS)));
  }

  private boolean answers() {
    try {
      ping.run();
      return true;
    } catch (RuntimeException | LinkageError e) {
      return fail(LadingException.reason(e));
    }
  }

  private boolean fail(String reason) {
    log.warning("%s failed its health check: %s".formatted(service, reason));
    return false;
  }

  private static void startDaemon(Runnable work) {
    Thread thread = new Thread(work, "health-probe");
    thread.setDaemon(true);
    thread.start();
  }
}
