package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import io.lading.testing.FaultProxy;
import io.lading.testing.OAuthGateway;
import io.lading.testing.RestCatalog;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class HealthTest {
  private static final String NO_CATALOG = "The catalog cannot be used. The server's log says why.";

  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;
  private final List<String> log = new CopyOnWriteArrayList<>();

  HealthTest() {
    api.listener =
        new ProgressListener() {
          @Override
          public void warning(String message) {
            log.add(message);
          }
        };
  }

  private ApiClient.Answer get(String path) {
    return api.send("", "GET", path, "");
  }

  @Test
  void itIsRedWhileNoTokenCanBeHadAndRecoversAfterIcebergHasGivenUp() throws IOException {
    try (OAuthGateway gateway = new OAuthGateway(lake, 1)) {
      lake.queued();
      get("/health").expecting(200);

      gateway.setDown(true);
      Waiting.until("Iceberg has made its last attempt", () -> gateway.failed.get() >= 7);
      gateway.expireTokens(401);

      assertThat(get("/health").problem(503)).isEqualTo(NO_CATALOG);
      get("/health/ledger").expecting(200);
      assertThat(log)
          .singleElement()
          .asString()
          .contains("catalog")
          .doesNotContain(OAuthGateway.SECRET);

      gateway.setDown(false);

      get("/health").expecting(200);
      lake.numbers("a.json", 1);
      api.run("/ingestions/" + TestLake.NAME);
      lake.assertHolds(1);
    }
  }

  @Test
  void aCatalogThatHangsIsReportedInTimeAndOneThatForbidsTheProbeIsNot() throws IOException {
    CompletableFuture<Void> released = new CompletableFuture<>();
    try (FaultProxy proxy = new FaultProxy(RestCatalog.PORT)) {
      RestCatalog.serve(lake);
      lake.environment.put("LADING_CATALOG_URI", proxy.url());
      lake.queued();
      proxy.on(
          request -> {
            released.join();
            return RestCatalog.error(request, 403);
          });

      try {
        assertThat(get("/health").problem(503)).isEqualTo(NO_CATALOG);
      } finally {
        released.complete(null);
      }

      assertThat(log).singleElement().asString().contains("no answer within 5 seconds");
      get("/health").expecting(200);
    }
  }
}
