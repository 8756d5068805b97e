package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.SeaweedFs;
import io.lading.testing.TestLake;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Whole loads from and into a real store that speaks S3. */
@Tag("cloud-emulators")
class SeaweedFsLoadTest {
  @RegisterExtension final TestLake lake = new TestLake();

  SeaweedFsLoadTest() {
    lake.environment.put("AWS_ENDPOINT_URL", SeaweedFs.ENDPOINT);
  }

  private static void put(String bucket, String key, String content) {
    SeaweedFs.CLIENT.putObject(
        request -> request.bucket(bucket).key(key), RequestBody.fromString(content));
  }

  @Test
  void aTableIsLoadedCorrectedVerifiedAndMaintained() {
    String landing = SeaweedFs.newBucket();
    String warehouse = SeaweedFs.newBucket();
    lake.environment.put("LADING_WAREHOUSE", "s3://" + warehouse + "/lake");
    lake.set("source.path=s3://" + landing + "/in");
    put(landing, "in/day=1/a b+c.json", "{\"n\":1}\n{\"n\":2}\n");
    put(landing, "in/day=2/d.csv", "n,s\n3,x\n");
    lake.ingest().expecting(0);
    lake.assertHolds(1, 2, 3);

    put(landing, "in/day=1/a b+c.json", "{\"n\":4}\n");
    lake.ingest().expecting(0);
    assertThat(lake.ingest().expecting(0).json().path("snapshot_id").isNull()).isTrue();
    lake.assertHolds(3, 4);
    lake.cli("verify", TestLake.NAME).expecting(0);

    assertThat(lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0).out())
        .startsWith("Compacted 2 data files, expired 2 snapshots");
    lake.assertHolds(3, 4);
    assertThat(SeaweedFs.CLIENT.listObjectsV2(request -> request.bucket(warehouse)).contents())
        .map(S3Object::key)
        .filteredOn(key -> key.endsWith(".parquet"))
        .hasSize(1);
  }

  @Test
  void aPublicBucketIsReadWithoutCredentials() {
    SeaweedFs.CLIENT.createBucket(request -> request.bucket("public"));
    put("public", "a.json", "{\"n\":1}");
    lake.set("source.path=s3://public", "source.s3.anonymous=true").ingest().expecting(0);
    lake.assertHolds(1);

    // The environment's credentials could read this one.
    String closed = "s3://" + SeaweedFs.newBucket();
    assertThat(lake.cli("preview", closed, "--set", "source.s3.anonymous=true").expecting(1).err())
        .contains("access was denied");
  }
}
