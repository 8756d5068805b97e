package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.runtime.ProgressListener;
import io.lading.table.upkeep.TableMaintenance;
import io.lading.testing.Azurite;
import io.lading.testing.FaultProxy;
import io.lading.testing.GcsServer;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import io.lading.usage.UsageMeter;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whole loads whose source and warehouse are in different clouds or accounts. */
@Tag("cloud-emulators")
class CloudsTest {
  private static final String CONNECTION = "AZURE_STORAGE_CONNECTION_STRING";

  @RegisterExtension final TestLake lake = new TestLake();

  /** Good files and a bad one, an overwrite, an idle run, and a query through Spark. */
  private void loadsExactlyOnce(String source, BiConsumer<String, String> put) {
    put.accept("in/day=1/a b+c.json", "{\"n\":1}\n{\"n\":2}\n");
    put.accept("in/day=2/d.csv", "n,s\n3,x\n");
    put.accept("in/bad.json", "{\"n\":");
    UsageMeter.forgetIdleUsage();
    JsonNode first = lake.ingest().expecting(3).json();
    assertThat(first.path("records_ingested").asInt()).isEqualTo(3);
    assertThat(first.at("/requests/list").asInt()).as("%s", first).isBetween(1, 5);
    assertThat(first.at("/requests/get").asInt()).as("%s", first).isBetween(4, 40);
    assertThat(first.at("/requests/put").asInt()).as("%s", first).isBetween(5, 20);
    put.accept("in/day=1/a b+c.json", "{\"n\":4}\n");

    lake.ingest().expecting(0);

    assertThat(lake.ingest().expecting(0).json().path("snapshot_id").isNull()).isTrue();
    lake.assertHolds(3, 4);
    assertThat(lake.table().location()).startsWith(lake.environment.get("LADING_WAREHOUSE"));
    String query = "select _source_file from raw.events where day = 1";
    assertThat(lake.spark().sql(query).first().getString(0))
        .isEqualTo(source + "/in/day=1/a b+c.json");
  }

  @Test
  void fromAzureToGoogle() {
    Azurite vendor = new Azurite("vendor");
    lake.environment.putAll(
        Map.of(
            CONNECTION,
            vendor.connectionString(Azurite.PORT),
            "STORAGE_EMULATOR_HOST",
            GcsServer.ENDPOINT,
            "LADING_WAREHOUSE",
            new GcsServer().url() + "/lake"));
    lake.set("source.path=" + vendor.url() + "/in");

    loadsExactlyOnce(vendor.url(), vendor::put);

    assertThat(lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0).out())
        .startsWith("Compacted 2 data files, expired 2 snapshots");
    lake.assertHolds(3, 4);
  }

  @Test
  void fromGoogleToAzure() {
    GcsServer vendor = new GcsServer();
    Azurite own = new Azurite("lake");
    lake.environment.putAll(
        Map.of(
            CONNECTION,
            own.connectionString(Azurite.PORT),
            "STORAGE_EMULATOR_HOST",
            GcsServer.ENDPOINT,
            "LADING_WAREHOUSE",
            own.url() + "/lake"));
    lake.set("source.path=" + vendor.url() + "/in");

    loadsExactlyOnce(vendor.url(), vendor::put);
  }

  @Test
  void fromOneAzureAccountToAnotherByTheirBlobUrls() {
    Azurite vendor = new Azurite("vendor");
    Azurite own = new Azurite("lake");
    lake.environment.putAll(
        Map.of(
            CONNECTION,
            own.connectionString(Azurite.PORT),
            "VENDOR_SAS",
            vendor.signature("rl"),
            "LADING_WAREHOUSE",
            wasbs(own) + "/lake"));
    lake.set(
        "source.path=" + wasbs(vendor) + "/in",
        "source.azure.endpoint=" + vendor.endpoint(Azurite.PORT),
        "source.azure.sas_variable=VENDOR_SAS");

    loadsExactlyOnce(vendor.url(), vendor::put);

    assertThat(lake.select("SELECT spec FROM ingestions").get(0)).doesNotContain("sig=");
    assertThat(lake.cli("query", "set", "--format", "csv").expecting(0).out())
        .contains("adls.auth.shared-key.account.key")
        .doesNotContain(Azurite.key("lake"));
  }

  @Test
  void fromGoogleToS3() {
    GcsServer vendor = new GcsServer();
    lake.environment.putAll(
        Map.of(
            "AWS_ENDPOINT_URL",
            S3Server.endpoint(),
            "STORAGE_EMULATOR_HOST",
            GcsServer.ENDPOINT,
            "LADING_WAREHOUSE",
            "s3://" + S3Server.newBucket() + "/lake"));
    lake.set("source.path=" + vendor.url() + "/in");

    loadsExactlyOnce(vendor.url(), vendor::put);
  }

  @Test
  void aWarehouseThatIsNotThereIsNamed() {
    String missing = "abfss://missing@lake.dfs.core.windows.net/lake";
    lake.environment.put(CONNECTION, new Azurite("lake").connectionString(Azurite.PORT));
    lake.environment.put("LADING_WAREHOUSE", missing);

    assertThat(lake.ingest().expecting(1).err())
        .contains(" in " + missing + ": the store answered ContainerNotFound");
  }

  @Test
  void aGoogleWarehouseThatMayNotBeListedIsLoaded() throws IOException {
    try (FaultProxy proxy = new FaultProxy(GcsServer.PORT)) {
      lake.environment.putAll(
          Map.of(
              "STORAGE_EMULATOR_HOST",
              proxy.url(),
              "LADING_WAREHOUSE",
              new GcsServer().url() + "/lake"));
      List<String> refused = new CopyOnWriteArrayList<>();
      proxy.on(
          request -> {
            if (!request.contains("prefix=")) {
              return FaultProxy.Fault.NONE;
            }
            refused.add(request);
            return FaultProxy.http(403, "Content-Type: application/json", "{}");
          });
      lake.numbers("a.json", 1);

      lake.ingest().expecting(0);

      assertThat(refused).isNotEmpty();
      lake.assertHolds(1);
    }
  }

  /** Azurite lacks the Data Lake API, so the relay answers its listing and its delete. */
  @Test
  void anAbandonedFileIsDeletedFromAnAzureWarehouse() throws IOException {
    Azurite own = new Azurite("lake");
    try (FaultProxy proxy = new FaultProxy(Azurite.PORT)) {
      lake.environment.putAll(
          Map.of(
              CONNECTION,
              own.connectionString(proxy.port()),
              "LADING_WAREHOUSE",
              own.url() + "/w"));
      lake.numbers("a.json", 1);
      ProtocolFaults.crash(ProgressListener.ProtocolStep.WRITTEN, lake::load);
      String file =
          own.container.listBlobs().stream()
              .map(blob -> blob.getName())
              .filter(name -> name.endsWith(".parquet"))
              .findFirst()
              .orElseThrow();
      String listing =
          "{'paths':[{'name':'%s','contentLength':'1','creationTime':'133000000000000000','lastModified':'Sat, 18 Jun 2022 04:26:40 GMT'}]}";
      List<String> deletes = new CopyOnWriteArrayList<>();
      proxy.on(
          request -> {
            if (request.startsWith("DELETE")) {
              deletes.add(request.replace("%2F", "/"));
              return FaultProxy.http(200, "");
            }
            return request.contains("resource=filesystem")
                ? FaultProxy.http(
                    200,
                    "Content-Type: application/json",
                    listing.formatted(file).replace('\'', '"'))
                : FaultProxy.Fault.NONE;
          });
      UUID token = UUID.fromString(lake.select("SELECT token FROM batches").get(0));

      TableMaintenance maintenance = new TableMaintenance(lake.table());
      List<String> abandoned = maintenance.abandonedFiles(Set.of(token), Map.of()).orElseThrow();
      assertThat(abandoned).hasSize(1);
      maintenance.delete(abandoned);

      assertThat(deletes).singleElement().asString().contains(file);
    }
  }

  private static String wasbs(Azurite azure) {
    return azure.url().replace("abfss", "wasbs").replace(".dfs.", ".blob.");
  }
}
