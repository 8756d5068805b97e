package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.lading.settings.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against an imitation of Airflow 3's API server. tests/airflow uses the real one. */
class AirflowClientTest {
  private static final Map<String, String> USER =
      Map.of("LADING_AIRFLOW_USER", "lading", "LADING_AIRFLOW_PASSWORD", "hunter2");

  private final HttpServer airflow =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final Map<String, Integer> nextFailure = new ConcurrentHashMap<>();
  private volatile String validToken = "monday";

  AirflowClientTest() throws IOException {
    airflow.createContext("/", this::serve);
    airflow.start();
  }

  @AfterEach
  void stop() {
    airflow.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    if (nextFailure.containsKey(path)) {
      send(exchange, nextFailure.remove(path), "upstream connect error");
    } else if (path.equals("/api/v2/version")) {
      send(exchange, 200, "{'version':'3.3.2'}");
    } else if (path.equals("/auth/token")) {
      send(exchange, 201, "{'access_token':'" + validToken + "'}");
    } else if (path.startsWith("/api/v1/")) {
      send(exchange, 404, "{'error':'/api/v1 has been removed in Airflow 3'}");
    } else if (("Bearer " + validToken)
        .equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
      send(exchange, 200, "{'is_paused':false}");
    } else {
      send(exchange, 401, "{'detail':'Token Expired'}");
    }
  }

  private static void send(HttpExchange exchange, int status, String body) throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(body.replace('\'', '"').getBytes(UTF_8));
    }
  }

  private AirflowClient client(Map<String, String> environment) {
    return new AirflowClient(
        "http://127.0.0.1:" + airflow.getAddress().getPort(), new Settings(environment));
  }

  @ParameterizedTest
  @CsvSource({
    "/api/v2/version, 503",
    "/api/v2/version, 500",
    "/api/v2/version, 429",
    "/auth/token, 502",
    "/api/v2/dags/lading_run, 504"
  })
  void anOutageIsNotTakenForAMissingDag(String path, int status) {
    AirflowClient client = client(USER);
    nextFailure.put(path, status);

    assertThatThrownBy(() -> client.signIn().dag("lading_run"))
        .hasMessageEndingWith("status %s. It is not available now, so try again later.", status);
    assertThat(client.signIn().dag("lading_run")).isPresent();
  }

  @Test
  void aUserGetsANewTokenAndAGivenOneIsSaidToHaveExpired() {
    AirflowClient withUser = client(USER);
    AirflowClient withToken = client(Map.of("LADING_AIRFLOW_TOKEN", "monday"));
    assertThat(withUser.signIn().dag("lading_run")).isPresent();
    assertThat(withToken.signIn().dag("lading_run")).isPresent();

    validToken = "tuesday";

    assertThat(withUser.signIn().dag("lading_run")).isPresent();
    assertThatThrownBy(() -> withToken.signIn().dag("lading_run"))
        .hasMessageContaining("LADING_AIRFLOW_TOKEN, which may have expired")
        .hasMessageNotContaining("monday");
  }
}
