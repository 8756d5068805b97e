package io.lading.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.services.s3.S3Client;

/** One SeaweedFS process for the whole test run. Anybody may read its bucket "public". */
public final class SeaweedFs {
  private static final AtomicInteger BUCKETS = new AtomicInteger();
  private static final List<Integer> PORTS =
      Stream.generate(FaultProxy::freePort).distinct().limit(8).toList();
  public static final int PORT = PORTS.get(0);
  public static final String ENDPOINT = "http://127.0.0.1:" + PORT;
  public static final S3Client CLIENT = start();

  private SeaweedFs() {}

  private static S3Client start() {
    try {
      Path folder = TestServers.folder().resolve("seaweedfs");
      FileUtils.deleteDirectory(folder.toFile());
      Path identities =
          Files.writeString(
              Files.createDirectory(folder).resolve("s3.json"),
              """
              {"identities": [
                {"name": "test", "actions": ["Admin", "Read", "List", "Write"],
                 "credentials": [{"accessKey": "test-access", "secretKey": "test-secret"}]},
                {"name": "anonymous", "actions": ["Read:public", "List:public"]}]}
              """);
      List<String> command =
          new ArrayList<>(
              List.of(
                  TestServers.installed("tests/servers/target/seaweedfs/bin/weed"),
                  "-logtostderr",
                  "server",
                  "-dir=" + folder,
                  "-ip=127.0.0.1",
                  "-ip.bind=127.0.0.1",
                  "-master.telemetry=false",
                  "-master.peers=none",
                  "-master.volumeSizeLimitMB=64",
                  "-volume.max=1000",
                  "-volume.minFreeSpace=100MiB",
                  "-volume.preStopSeconds=0",
                  "-s3",
                  "-s3.config=" + identities,
                  "-s3.port.iceberg=0"));
      int next = 0;
      for (String service : List.of("s3", "master", "volume", "filer")) {
        command.add("-%s.port=%s".formatted(service, PORTS.get(next++)));
        command.add("-%s.port.grpc=%s".formatted(service, PORTS.get(next++)));
      }
      // By default, each bucket gets seven volumes.
      TestServers.start(
          "seaweedfs", PORT, Map.of("WEED_MASTER_VOLUME_GROWTH_COPY_1", "1"), command);
      return S3Client.builder()
          .endpointOverride(URI.create(ENDPOINT))
          .forcePathStyle(true)
          .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
          .build();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String newBucket() {
    String bucket = "bucket" + BUCKETS.incrementAndGet();
    CLIENT.createBucket(request -> request.bucket(bucket));
    return bucket;
  }
}
