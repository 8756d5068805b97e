package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.ElasticMq;
import io.lading.testing.FaultProxy;
import io.lading.testing.ImitatedS3;
import io.lading.testing.ImitatedS3.Tier;
import io.lading.testing.MotoServer;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What runs ask of a store while files lie in cold storage, and once they are restored. */
@Tag("slow")
class ColdStorageTest {
  private static final String SOURCE = "source.path=s3://landing/in";

  @RegisterExtension final TestLake lake = new TestLake().set(SOURCE);
  @RegisterExtension final ImitatedS3 store = new ImitatedS3();

  ColdStorageTest() {
    lake.environment.put("AWS_ENDPOINT_URL", store.endpoint());
  }

  private void put(String name, int n, String storageClass, Tier tier) {
    store.put("in/" + name, "{\"n\":" + n + "}", storageClass, tier);
  }

  /** The requests of a run that skips so many files. */
  private List<String> requestsOfRun(int skipped) {
    store.requests.clear();
    assertThat(lake.load().skipped()).isEqualTo(skipped);
    return List.copyOf(store.requests);
  }

  @Test
  void anIdleRunOnlyListsAndStillCountsTheArchivedFiles() {
    put("a.json", 1, "GLACIER_IR", Tier.READY);
    put("b.json", 2, "GLACIER", Tier.ARCHIVED);
    put("c.json", 3, "DEEP_ARCHIVE", Tier.ARCHIVED);
    assertThat(requestsOfRun(2)).filteredOn(request -> request.startsWith("LIST")).hasSize(2);
    store.setTier("in/b.json", Tier.RESTORING);

    assertThat(requestsOfRun(2)).containsExactly("LIST in/", "LIST in/");
    assertThat(lake.ingest().expecting(3).json().at("/errors/0").asText())
        .contains("b.json", "cold storage");

    store.setTier("in/b.json", Tier.RESTORED);
    assertThat(requestsOfRun(1)).noneMatch(request -> request.contains("c.json"));
    lake.assertHolds(1, 2);
    put("c.json", 4, "STANDARD", Tier.READY);
    lake.ingest().expecting(0);
    lake.assertHolds(1, 2, 4);
  }

  @Test
  void aLongListingOfArchivedFilesIsRecordedInParts() {
    for (int n = 0; n <= 10_000; n++) {
      put(n + ".json", n, "GLACIER", Tier.ARCHIVED);
    }
    lake.queued();
    lake.sql("UPDATE processed_files SET status = 'SKIPPED', error_type = 'ARCHIVED'");

    assertThat(requestsOfRun(10_001)).containsOnly("LIST in/");
  }

  @Test
  void anArchiveTierThatNoListingShowsIsAskedForAndNotRead() {
    put("a.json", 1, "INTELLIGENT_TIERING", Tier.ARCHIVED);
    put("b.json", 2, "INTELLIGENT_TIERING", Tier.READY);
    lake.load();

    assertThat(requestsOfRun(1)).containsExactly("LIST in/", "HEAD in/a.json");

    store.setTier("in/a.json", Tier.READY);
    lake.load();
    lake.assertHolds(1, 2);
  }

  @Test
  void aStoreThatCanReadAColdClassIsReadAndIsNotAskedForTheRestoreStatus() {
    store.vendor = ImitatedS3.Vendor.R2;
    put("a.json", 1, "GLACIER", Tier.READY);

    lake.load();

    lake.assertHolds(1);
  }

  @Test
  void aRunThatWorksFromAQueueListsTheFolderOfTheArchivedFiles() {
    lake.set(SOURCE, "source.queue=" + new ElasticMq().url);
    put("new/a.json", 1, "STANDARD", Tier.READY);
    put("old/1/b.json", 2, "GLACIER", Tier.ARCHIVED);
    put("old/2/c.json", 3, "GLACIER", Tier.ARCHIVED);
    lake.load();

    assertThat(requestsOfRun(2)).containsOnly("LIST in/old/");

    store.setTier("in/old/2/c.json", Tier.RESTORED);
    lake.load();
    lake.assertHolds(1, 3);
    for (int n = 0; n < 3000; n++) {
      put("old/1/a" + n + ".json", n, "STANDARD", Tier.READY);
    }
    assertThat(requestsOfRun(1)).containsExactly("LIST in/old/1/", "HEAD in/old/1/b.json");
  }

  @Test
  void anArchivedPartHoldsUpItsDeliveryUntilItIsRestoredOrANewerOneComes() {
    lake.set(SOURCE, "source.deliveries={period}/{version}/");
    put("x/1/a.json", 1, "STANDARD", Tier.READY);
    put("x/1/b.json", 2, "GLACIER", Tier.ARCHIVED);
    put("y/1/a.json", 3, "GLACIER", Tier.ARCHIVED);
    lake.load();
    assertThat(requestsOfRun(2)).containsOnly("LIST in/");

    store.setTier("in/x/1/b.json", Tier.RESTORED);
    put("y/2/a.json", 4, "STANDARD", Tier.READY);

    assertThat(requestsOfRun(0)).noneMatch(request -> request.contains("y/1/"));
    assertThat(lake.select("SELECT error_type FROM processed_files WHERE status <> 'SUCCESS'"))
        .containsExactly("SUPERSEDED");
    lake.assertHolds(1, 2, 4);
    lake.ingest().expecting(0);
  }

  @Test
  void anArchivedFileThatHasGrownTooOldIsNoLongerWaitedFor() {
    put("a.json", 1, "GLACIER", Tier.ARCHIVED);
    lake.load();
    lake.set(SOURCE, "source.max_file_age=1d").load();

    assertThat(lake.file("a.json").path("error_type").asText()).isEqualTo("TOO_OLD");
    lake.ingest().expecting(0);
  }

  /** Moto lists the storage class, but no restore status. */
  @Test
  void aRestoredFileLoadsFromAStoreWhoseListingDoesNotShowThat() throws IOException {
    MotoServer.script(
        """
        aws("s3").create_bucket(Bucket="cold")
        aws("s3").put_object(Bucket="cold", Key="a.json", Body='{"n":1}', StorageClass="GLACIER")
        """);
    try (FaultProxy proxy = new FaultProxy(URI.create(MotoServer.endpoint()).getPort())) {
      lake.environment.put("AWS_ENDPOINT_URL", proxy.url());
      lake.set("source.path=s3://cold").load();
      List<String> requests = new CopyOnWriteArrayList<>();
      proxy.on(
          request -> {
            requests.add(request.split("[?\r]| HTTP", 2)[0]);
            return FaultProxy.Fault.NONE;
          });

      assertThat(lake.load().skipped()).isEqualTo(1);
      assertThat(requests).containsExactly("GET /cold", "HEAD /cold/a.json");

      MotoServer.script(
          "aws('s3').restore_object(Bucket='cold', Key='a.json', RestoreRequest={'Days': 1})");
      lake.load();
      lake.assertHolds(1);
    }
  }
}
