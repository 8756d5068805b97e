package io.lading.api;

import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.access.SpecAccessPolicy;
import io.lading.ledger.Ledger;
import io.lading.monitor.PeriodicChecks;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.ServerConnector;

/** The HTTP server. It also runs the periodic checks for alerts and schedules. */
public final class ApiServer implements AutoCloseable {
  private final StageServices services;
  private final RunLauncher launcher;
  private final List<ApiRoute> routes;
  private final Duration interval;
  private final Duration shutdownDelay;
  private final DrainingHandler handler;
  private final org.eclipse.jetty.server.Server jetty = new org.eclipse.jetty.server.Server();
  private final ScheduledExecutorService rounds = Executors.newScheduledThreadPool(2);

  /**
   * Throws a {@link SpecException} if a setting is wrong.
   *
   * @param ledger for requests, which should not wait out an outage as runs do
   */
  public ApiServer(StageServices services, Ledger ledger, Settings settings, ApiTokens tokens) {

    StageServices answering = services.with(ledger);
    this.services = answering;
    this.interval = settings.duration("LADING_WATCH_EVERY").orElse(Duration.ofSeconds(30));
    if (interval.toMillis() < 100 || interval.toSeconds() > 120) {
      throw new SpecException("Invalid LADING_WATCH_EVERY: expected 100ms to 2m.");
    }
    this.shutdownDelay = settings.shutdownDelay();
    SpecAccessPolicy policy = SpecAccessPolicy.ofServer(settings, services.ledger().tenants());
    this.launcher =
        settings
            .get("LADING_AIRFLOW_URL")
            .<RunLauncher>map(
                url -> new AirflowRunLauncher(ledger, new AirflowClient(url, settings)))
            .orElseGet(() -> new LocalRunLauncher(services, ledger, policy));
    this.routes =
        Stream.of(
                new IngestionRoutes(answering, policy).routes(),
                new SourceRoutes(answering, policy, settings).routes(),
                new RunRoutes(answering, policy, launcher).routes(),
                new FileRoutes(answering).routes(),
                new RemovalRoutes(services).routes(),
                new SchemaRoutes(answering).routes(),
                new AuditRoutes(ledger).routes(),
                new ServerRoutes(answering).routes())
            .flatMap(List::stream)
            .toList();
    this.handler =
        new DrainingHandler(
            new RequestRouter(routes, tokens, ledger.tokens(), services.listener()));
    jetty.setHandler(handler);
    jetty.setErrorHandler(RequestRouter::refuse);
  }

  /** Starts, and gives its address. */
  public URI listen(String host, int port) {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    ServerConnector connector = new ServerConnector(jetty, new HttpConnectionFactory(http));
    connector.setHost(host);
    connector.setPort(port);
    jetty.addConnector(connector);
    try {
      jetty.start();
    } catch (Exception e) {
      throw new LadingException(
          "Cannot listen on %s, port %s: %s".formatted(host, port, LadingException.reason(e)), e);
    }
    repeat(launcher::round);
    repeat(new PeriodicChecks(services)::checkIngestions);
    return URI.create(
        "http://%s:%s"
            .formatted(host.contains(":") ? "[" + host + "]" : host, connector.getLocalPort()));
  }

  private void repeat(Runnable round) {
    Runnable guarded =
        () -> {
          try {
            round.run();
          } catch (RuntimeException e) {
            services.listener().warning(LadingException.reason(e));
          }
        };
    var unused =
        rounds.scheduleWithFixedDelay(guarded, 0, interval.toMillis(), TimeUnit.MILLISECONDS);
  }

  List<ApiRoute> routes() {
    return routes;
  }

  @Override
  public void close() {
    if (jetty.isStarted()) {
      handler.drain(shutdownDelay);
    }
    rounds.shutdown();
    try {
      jetty.stop();
    } catch (Exception e) {
      services.listener().warning("Cannot stop listening: " + LadingException.reason(e));
    }
    launcher.close();
  }
}
