package io.lading.table.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.FaultProxy;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.SupportsBulkOperations;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class WarehouseOnS3Test {
  @RegisterExtension final TestLake lake = new TestLake();
  private final FaultProxy store = new FaultProxy(S3Server.PORT);
  private final List<String> requests = new CopyOnWriteArrayList<>();

  WarehouseOnS3Test() throws IOException {
    lake.environment.put("LADING_WAREHOUSE", "s3://" + S3Server.newBucket() + "/lake");
    lake.environment.put("AWS_ENDPOINT_URL", store.url());
    store.on(this::asAnOlderStore);
    lake.numbers("a.json", 1);
  }

  @AfterEach
  void close() throws IOException {
    System.clearProperty("aws.configFile");
    store.close();
  }

  /** As aws-sdk-java-v2 5805 describes them. */
  private FaultProxy.Fault asAnOlderStore(String request) {
    String head = request.split("\r\n\r\n", 2)[0].toLowerCase(Locale.ROOT);
    if (!head.contains(" http/1.1\r\n")) {
      return FaultProxy.Fault.NONE;
    }
    requests.add(head);
    if (head.contains("x-amz-trailer") || (head.startsWith("put") && head.contains("crc32"))) {
      return S3Server.error(400, "XAmzContentSHA256Mismatch");
    }
    return head.contains("?delete") && !head.contains("content-md5:")
        ? S3Server.error(400, "MissingContentMD5")
        : FaultProxy.Fault.NONE;
  }

  @Test
  void anOlderStoreTakesWritesAndDeletesFromLadingAndFromSpark() throws IOException {
    lake.load();
    lake.spark().sql("INSERT INTO raw.events (n) VALUES (2)");
    Table table = lake.table();
    String spare = table.location() + "/spare";
    table.io().newOutputFile(spare).create().close();

    ((SupportsBulkOperations) table.io()).deleteFiles(List.of(spare));

    assertThat(table.io().newInputFile(spare).exists()).isFalse();
    assertThat(lake.numbers()).containsExactly(1L, 2L);
    assertThat(requests)
        .filteredOn(head -> head.startsWith("put"))
        .isNotEmpty()
        .allMatch(head -> head.contains("content-md5:"));
  }

  @ParameterizedTest
  @CsvSource({
    "region = eu-north-1, '',         eu-north-1",
    "region = eu-north-1, ap-south-1, ap-south-1",
    "not a property,      '',         us-east-1"
  })
  void theRegionComesFromTheVariableOrElseTheProfile(String line, String variable, String region)
      throws IOException {
    Path config = Files.writeString(lake.root.resolve("aws-config"), "[default]\n" + line + "\n");
    System.setProperty("aws.configFile", config.toString());
    lake.environment.put("AWS_REGION", variable);
    lake.services();
    System.clearProperty("aws.configFile");

    lake.load();

    assertThat(requests).isNotEmpty().allMatch(head -> head.contains("/" + region + "/s3/"));
  }

  /** S3 Tables answers so to any listing of a table's files. */
  @Test
  void aStoreThatRefusesListingsIsLoadedAndMaintained() {
    store.on(
        request ->
            request.contains("list-type=2")
                ? S3Server.error(405, "MethodNotAllowed")
                : FaultProxy.Fault.NONE);
    lake.load();
    lake.numbers("b.json", 2);
    lake.load();

    assertThat(lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0).out())
        .contains("its store does not list them", "Compacted 2 data files, expired 2 snapshots");
    lake.assertHolds(1, 2);
  }
}
