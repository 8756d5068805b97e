package io.lading.cli;

import io.lading.SpecException;
import io.lading.api.ApiServer;
import io.lading.api.ApiTokens;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.GracefulStop;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.StageLog;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "serve",
    description = "Serve the web page, the REST API and the metrics.",
    footer = "  lading serve --port 8080")
final class ServeCommand extends Subcommand {
  /** For the requests that are under way, and then for the runs. */
  private static final Duration TIME_TO_STOP = Duration.ofSeconds(40);

  @Option(names = "--port", paramLabel = "P", description = "Default: 8090. 0 takes a free one.")
  private int port = 8090;

  @Option(names = "--host", paramLabel = "ADDRESS", description = "Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Override
  public Integer call() {
    if (port < 0 || port > 65_535) {
      throw new SpecException("Invalid --port %s: expected 0 to 65535.".formatted(port));
    }
    ApiTokens tokens = new ApiTokens(settings());
    CompletableFuture<Boolean> stopped = new CompletableFuture<>();
    try (GracefulStop stop = new GracefulStop(settings().shutdownDelay().plus(TIME_TO_STOP));
        CommandResources resources = open(new StageLog(err(), settings()));
        ApiServer server =
            new ApiServer(
                resources.services(), resources.interactiveLedger(), settings(), tokens)) {
      stop.onSignal(() -> stopped.complete(true));
      URI url = server.listen(host, port);
      out().println("Lading is at " + url);
      tokens
          .generated()
          .ifPresent(
              token ->
                  out()
                      .printf(
                          "Token: %s%nSign in at %s/#token=%1$s%nSet LADING_API_TOKEN to keep a token across restarts.%n",
                          token, url));
      out().flush();
      stopped.join();
    }
    return ExitStatus.DONE;
  }
}
