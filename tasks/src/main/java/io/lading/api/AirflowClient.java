package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.settings.Settings;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;

/** Starts DAG runs through the REST API of Airflow 2 or 3. */
final class AirflowClient {
  private static final Duration TIME_LIMIT = Duration.ofSeconds(30);

  /**
   * A DAG whose file is still there.
   *
   * @param ladings whether it is one of Lading's
   */
  record Dag(String id, boolean paused, boolean ladings) {}

  private final String url;
  private final Settings settings;
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(TIME_LIMIT)
          .build();

  AirflowClient(String url, Settings settings) {
    if (!url.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~-]*)?")) {
      throw new SpecException(
          "Invalid LADING_AIRFLOW_URL: expected http(s)://host[:port][/path]. Credentials go in LADING_AIRFLOW_USER and LADING_AIRFLOW_PASSWORD.");
    }
    this.url = url.replaceFirst("/+$", "");
    this.settings = settings;
  }

  /** Asks afresh each time, so neither an upgrade nor an expired token needs a restart. */
  Session signIn() {
    Optional<String> token =
        settings.get("LADING_AIRFLOW_TOKEN").map(given -> "Bearer " + given.strip());
    HttpResponse<String> version = send("/api/v2/version", token, Optional.empty());
    // Only an Airflow that works can show, by not having this route, that it is Airflow 2.
    if (isOutage(version)) {
      throw failure(version, "ask for Airflow's version");
    }
    boolean third = version.statusCode() == 200;
    String user = settings.get("LADING_AIRFLOW_USER").orElse("");
    String password = settings.get("LADING_AIRFLOW_PASSWORD").orElse("");
    if (token.isPresent()) {
      return new Session(third, token);
    } else if (third) {
      ObjectNode credentials =
          JsonNodeFactory.instance.objectNode().put("username", user).put("password", password);
      JsonNode granted =
          answer(send("/auth/token", Optional.empty(), Optional.of(credentials)), "sign in");
      return new Session(true, Optional.of("Bearer " + granted.path("access_token").asText()));
    }
    return new Session(
        false,
        Optional.of(user)
            .filter(name -> !name.isEmpty())
            .map(
                name ->
                    "Basic "
                        + Base64.getEncoder()
                            .encodeToString((name + ":" + password).getBytes(UTF_8))));
  }

  /** Calls under one set of credentials. */
  final class Session {
    private final boolean third;
    private final Optional<String> authorization;

    private Session(boolean third, Optional<String> authorization) {
      this.third = third;
      this.authorization = authorization;
    }

    Optional<Dag> dag(String id) {
      HttpResponse<String> reply = send(path(id), authorization, Optional.empty());
      if (reply.statusCode() == 404) {
        return Optional.empty();
      }
      JsonNode dag = answer(reply, "look up the DAG " + id);
      return dag.path("is_active").asBoolean(true) && !dag.path("is_stale").asBoolean()
          ? Optional.of(
              new Dag(
                  id,
                  dag.path("is_paused").asBoolean(),
                  dag.path("tags").findValuesAsText("name").contains("lading")))
          : Optional.empty();
    }

    void trigger(Dag dag, String runId, ObjectNode form) {
      ObjectNode run =
          JsonNodeFactory.instance.objectNode().put("dag_run_id", runId).set("conf", form);
      if (third) {
        run.putNull("logical_date");
      }
      answer(
          send(path(dag.id()) + "/dagRuns", authorization, Optional.of(run)),
          "trigger the DAG " + dag.id());
    }

    private String path(String dag) {
      return "/api/v%s/dags/%s".formatted(third ? 2 : 1, dag);
    }
  }

  private HttpResponse<String> send(
      String path, Optional<String> authorization, Optional<JsonNode> body) {
    try {
      HttpRequest.Builder request =
          HttpRequest.newBuilder(URI.create(url + path))
              .timeout(TIME_LIMIT)
              .header("Accept", "application/json");
      authorization.ifPresent(value -> request.header("Authorization", value));
      body.ifPresent(
          json ->
              request
                  .header("Content-Type", "application/json")
                  .POST(HttpRequest.BodyPublishers.ofString(json.toString())));
      return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    } catch (IllegalArgumentException e) {
      throw new ApiException(
          502,
          "LADING_AIRFLOW_URL or LADING_AIRFLOW_TOKEN has a character that HTTP does not allow.");
    } catch (IOException e) {
      throw new ApiException(
          502, "Cannot reach Airflow at %s: %s".formatted(url, LadingException.reason(e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ApiException(503, "The server is stopping.");
    }
  }

  private JsonNode answer(HttpResponse<String> reply, String purpose) {
    JsonNode json = json(reply);
    if (reply.statusCode() / 100 != 2 || !json.isObject()) {
      throw failure(reply, purpose);
    }
    return json;
  }

  private static JsonNode json(HttpResponse<String> reply) {
    try {
      return StoredJson.parse(reply.body());
    } catch (LadingException e) {
      return JsonNodeFactory.instance.missingNode();
    }
  }

  private static boolean isOutage(HttpResponse<String> reply) {
    return reply.statusCode() >= 500 || reply.statusCode() == 408 || reply.statusCode() == 429;
  }

  private ApiException failure(HttpResponse<String> reply, String purpose) {
    return new ApiException(
        502,
        "Cannot %s: Airflow at %s answered with status %s.%s"
            .formatted(purpose, url, reply.statusCode(), advice(reply)));
  }

  private String advice(HttpResponse<String> reply) {
    if (reply.statusCode() == 401 || reply.statusCode() == 403) {
      return settings.get("LADING_AIRFLOW_TOKEN").isPresent()
          ? " Check LADING_AIRFLOW_TOKEN, which may have expired. With LADING_AIRFLOW_USER and LADING_AIRFLOW_PASSWORD in its place, Lading gets its own tokens."
          : " Check LADING_AIRFLOW_USER and LADING_AIRFLOW_PASSWORD, or LADING_AIRFLOW_TOKEN.";
    }
    // A detail that is not text lists what was sent, which may be the password.
    JsonNode detail = json(reply).path("detail");
    return (isOutage(reply) ? " It is not available now, so try again later." : "")
        + (detail.isTextual() ? " " + detail.asText() : "");
  }
}
