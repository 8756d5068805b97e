package io.lading.table.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.OAuthGateway;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.io.IOException;
import org.apache.iceberg.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A process that lives longer than its OAuth token. */
@Tag("slow")
class CatalogConnectionTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void aTokenIsRenewedWithoutTokenExchange() throws IOException {
    try (OAuthGateway gateway = new OAuthGateway(lake, 1)) {
      lake.numbers("a.json", 1);
      lake.load();
      Table held = lake.table();

      int expired = gateway.expireTokens(401);
      // The client asks for the second only once it has the first.
      Waiting.until("two more tokens are issued", () -> gateway.issued.get() >= expired + 2);

      held.updateProperties().set("comment", "renewed").commit();
      assertThat(lake.table().properties()).containsEntry("comment", "renewed");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 403, 419})
  void aRevokedTokenIsReplacedOnce(int status) throws IOException {
    try (OAuthGateway gateway = new OAuthGateway(lake, 3600)) {
      lake.queued();
      gateway.expireTokens(status);
      lake.numbers("a.json", 1);

      lake.load();

      lake.assertHolds(1);
      assertThat(gateway.issued).hasValue(2);
    }
  }
}
