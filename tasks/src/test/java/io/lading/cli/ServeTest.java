package io.lading.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.IngestionStateException;
import io.lading.ledger.Ledger;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.settings.Settings;
import io.lading.testing.FaultProxy;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class ServeTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private static HttpResponse<String> get(String url, String token) {
    return HttpClient.newHttpClient()
        .sendAsync(
            HttpRequest.newBuilder(URI.create(url))
                .header("Authorization", "Bearer " + token)
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .orTimeout(2, TimeUnit.MINUTES)
        .join();
  }

  @Test
  void onASignalItAnswersForTheDelayAndFinishesTheRequestsThatAreUnderWay() throws IOException {
    lake.environment.putAll(
        Map.of("LADING_API_TOKEN", "t".repeat(32), "LADING_SHUTDOWN_DELAY", "5s"));
    try (JavaProcess server =
        JavaProcess.start(lake.environment, Lading.class, "serve", "--port", "0")) {
      Waiting.until("it listens", () -> server.out().toFile().length() > 0);
      URI url = URI.create(Files.readString(server.out()).strip().replace("Lading is at ", ""));
      try (Socket slow = new Socket(url.getHost(), url.getPort())) {
        slow.getOutputStream()
            .write(
                "POST /api/v1/ingestions HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer %s\r\nContent-Length: 2\r\n\r\n{"
                    .formatted("t".repeat(32))
                    .getBytes(UTF_8));

        server.process().toHandle().destroy();

        Waiting.until(
            "it tells clients to connect anew",
            () ->
                get(url + "/health/ledger", "")
                    .headers()
                    .allValues("Connection")
                    .contains("close"));
        assertThat(server.process().onExit().completeOnTimeout(null, 7, TimeUnit.SECONDS).join())
            .isNull();
        slow.getOutputStream().write('}');
        assertThat(new String(slow.getInputStream().readAllBytes(), UTF_8))
            .startsWith("HTTP/1.1 400");
      }
      server.await().expecting(143);
    }
  }

  @Test
  void itPrintsATokenListensOnLoopbackOutlastsItsDatabaseAndStopsOnASignal() throws IOException {
    try (FaultProxy proxy = new FaultProxy(TestPostgres.port())) {
      Map<String, String> environment = new HashMap<>(lake.environment);
      environment.compute(
          "LADING_DB_URL",
          (name, url) -> url.replace(":" + TestPostgres.port(), ":" + proxy.port()));
      try (JavaProcess server =
          JavaProcess.start(environment, Lading.class, "serve", "--port", "0")) {
        Waiting.until(
            "it listens", () -> server.out().toFile().length() > 0 || !server.process().isAlive());
        Matcher printed =
            Pattern.compile("Lading is at (http://127.0.0.1:(\\d+))\nToken: (\\w{48})\n")
                .matcher(Files.readString(server.out()));
        assertThat(printed.find()).as(Files.readString(server.err())).isTrue();
        String url = printed.group(1);

        assertThat(get(url + "/api/v1/ingestions", printed.group(3)).statusCode()).isEqualTo(200);
        assertThat(get(url + "/api/v1/ingestions", "guess").statusCode()).isEqualTo(401);
        assertThat(lake.cli("serve", "--port", printed.group(2)).expecting(1).err())
            .contains("Cannot listen", "in use");
        Ingestion ingestion = lake.ingestion();
        try (LedgerDatabase impatient =
            LedgerDatabase.interactive(
                DatabaseAddress.of(new Settings(lake.environment)).orElseThrow())) {
          TestPostgres.connect(impatient.address())
              .useTransaction(
                  holder -> {
                    holder.execute("UPDATE ingestions SET updated_at = now()");
                    assertThatThrownBy(
                            () -> new Ledger(impatient).ingestions().pause(ingestion, true))
                        .isInstanceOf(IngestionStateException.class)
                        .hasMessageContaining("busy");
                  });
        }
        proxy.on(request -> FaultProxy.Fault.cutAfter(0));
        proxy.close();
        HttpResponse<String> health = get(url + "/health", "");
        assertThat(health.statusCode()).isEqualTo(503);
        assertThat(health.body()).doesNotContain("127.0.0.1");

        server.process().destroy();
        assertThat(server.await().err()).doesNotContain(printed.group(3), "\tat ");
      }
    }
  }
}
