package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.testing.FaultProxy;
import io.lading.testing.RestCatalog;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same deaths on a REST catalog, and what HTTP adds to them. */
@Tag("slow")
class RestCrashTest extends CrashTest {
  /** Only a commit's body has it. */
  private static final String COMMIT = "add-snapshot";

  RestCrashTest() {
    RestCatalog.serve(lake);
  }

  private Run stagedThrough(FaultProxy catalog) {
    lake.environment.put("LADING_CATALOG_URI", catalog.url());
    lake.numbers("a.json", 1, 2);
    return lake.staged();
  }

  private void assertArrivesOnce(Run run, AtomicInteger faultsLeft) {
    assertThat(lake.finish(run).finished()).isTrue();

    assertThat(faultsLeft).hasValue(0);
    assertThat(lake.history()).containsExactly(List.of(1L, 2L));
    lake.assertHolds(1, 2);
  }

  @Test
  @Override
  void aCommitWhoseReplyIsLostIsNeitherRepeatedNorCleanedUp() throws IOException {
    try (FaultProxy catalog = new FaultProxy(RestCatalog.PORT)) {
      Run run = stagedThrough(catalog);

      assertArrivesOnce(run, catalog.next(1, COMMIT, FaultProxy.Fault.cutAfter(0)));
    }
  }

  /** After 429, Iceberg's client sends the commit again by itself, and is then told 409. */
  @ParameterizedTest
  @ValueSource(ints = {409, 429, 502, 504})
  void aCommitThatLandsAndIsAnsweredWithAnErrorArrivesOnce(int status) throws IOException {
    try (FaultProxy catalog = new FaultProxy(RestCatalog.PORT)) {
      Run run = stagedThrough(catalog);

      assertArrivesOnce(run, catalog.next(1, COMMIT, FaultProxy.http(status, "").afterServing()));
    }
  }

  @Test
  void aCommitThatNeverReachedTheServerIsMadeAgain() throws IOException {
    try (FaultProxy catalog = new FaultProxy(RestCatalog.PORT)) {
      Run run = stagedThrough(catalog);

      assertArrivesOnce(
          run, catalog.next(2, "POST /v1/namespaces/raw/tables/events ", FaultProxy.http(503, "")));
    }
  }
}
