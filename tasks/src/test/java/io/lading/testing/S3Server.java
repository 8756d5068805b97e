package io.lading.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/** One S3Proxy process for the whole test run, with a new bucket for each test. */
public final class S3Server {
  private static final AtomicInteger BUCKETS = new AtomicInteger();
  public static final int PORT = FaultProxy.freePort();
  private static final S3Client CLIENT = start();

  private S3Server() {}

  private static S3Client start() {
    try {
      Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "s3proxy");
      Path config = folder.resolve("s3proxy.conf");
      Files.writeString(
          config,
          """
          s3proxy.endpoint=%s
          s3proxy.authorization=aws-v2-or-v4
          s3proxy.identity=test-access
          s3proxy.credential=test-secret
          s3proxy.ignore-unknown-headers=true
          jclouds.provider=filesystem-nio2
          jclouds.identity=unused
          jclouds.credential=unused
          jclouds.filesystem.basedir=%s
          """
              .formatted(
                  "http://127.0.0.1:" + PORT, Files.createDirectory(folder.resolve("buckets"))));
      TestServers.start(
          "s3proxy",
          PORT,
          Map.of(),
          List.of(
              JavaProcess.JAVA,
              "-Xmx300m",
              "-XX:TieredStopAtLevel=1",
              "-DLOG_LEVEL=warn",
              "-jar",
              "target/test-tools/s3proxy.jar",
              "--properties",
              config.toString()));
      return S3Client.builder()
          .endpointOverride(URI.create("http://127.0.0.1:" + PORT))
          .forcePathStyle(true)
          .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
          .build();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String endpoint() {
    return "http://127.0.0.1:" + PORT;
  }

  public static String newBucket() {
    return newBucket("");
  }

  public static String newBucket(String ending) {
    String bucket = "bucket" + BUCKETS.incrementAndGet() + ending;
    CLIENT.createBucket(request -> request.bucket(bucket));
    return bucket;
  }

  public static void put(String bucket, String key, String content) {
    CLIENT.putObject(request -> request.bucket(bucket).key(key), RequestBody.fromString(content));
  }

  public static void putEncoded(String bucket, String key, byte[] gzip) {
    CLIENT.putObject(
        request -> request.bucket(bucket).key(key).contentEncoding("gzip"),
        RequestBody.fromBytes(gzip));
  }

  public static void delete(String bucket, String key) {
    CLIENT.deleteObject(request -> request.bucket(bucket).key(key));
  }

  /** An error as S3 sends it. */
  public static FaultProxy.Fault error(int status, String code) {
    return FaultProxy.http(
        status, "<Error><Code>" + code + "</Code><Message>" + code + "</Message></Error>");
  }
}
