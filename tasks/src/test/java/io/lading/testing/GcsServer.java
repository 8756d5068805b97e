package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.cloud.NoCredentials;
import com.google.cloud.storage.BlobInfo;
import com.google.cloud.storage.BucketInfo;
import com.google.cloud.storage.Storage;
import com.google.cloud.storage.StorageOptions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A new bucket in fake-gcs-server. */
public final class GcsServer {
  public static final int PORT = FaultProxy.freePort();
  public static final String ENDPOINT = "http://127.0.0.1:" + PORT;
  public static final Storage CLIENT = start();
  private static final AtomicInteger BUCKETS = new AtomicInteger();

  public final String bucket = "bucket" + BUCKETS.incrementAndGet();

  public GcsServer() {
    CLIENT.create(BucketInfo.of(bucket));
  }

  private static Storage start() {
    TestServers.start(
        "fake-gcs-server",
        PORT,
        Map.of(),
        List.of(
            TestServers.installed("tests/servers/target/fake-gcs-server"),
            "-scheme=http",
            "-host=127.0.0.1",
            "-port=" + PORT,
            "-external-url=" + ENDPOINT,
            "-backend=memory",
            "-log-level=warn"));
    return StorageOptions.http()
        .setHost(ENDPOINT)
        .setProjectId("test")
        .setCredentials(NoCredentials.getInstance())
        .build()
        .getService();
  }

  public String url() {
    return "gs://" + bucket;
  }

  public void put(String key, String content) {
    CLIENT.create(BlobInfo.newBuilder(bucket, key).build(), content.getBytes(UTF_8));
  }
}
