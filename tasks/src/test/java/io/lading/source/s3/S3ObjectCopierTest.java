package io.lading.source.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.settings.Settings;
import io.lading.source.CloudBucket.Entry;
import io.lading.spec.SpecDocument;
import io.lading.spec.source.S3Spec;
import io.lading.testing.FaultProxy;
import io.lading.testing.MotoServer;
import io.lading.testing.S3Server;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.MultipartUpload;

@Tag("slow")
class S3ObjectCopierTest {
  private static final int PART = 5 << 20;

  private final String name = "copies-" + UUID.randomUUID();
  private final byte[] content = new byte[2 * PART + 17];
  private final FaultProxy proxy = new FaultProxy(URI.create(MotoServer.endpoint()).getPort());
  private final S3Spec spec = SpecDocument.of("s3://" + name, "a.b").validate().source().s3();
  private final Settings settings = new Settings(Map.of("AWS_ENDPOINT_URL", proxy.url()));
  private final AwsClients clients = new AwsClients(spec, settings);
  private final S3Client client = clients.s3(name);
  private final S3Bucket bucket = new S3Bucket(name, spec, settings);
  private final S3ObjectCopier copier = new S3ObjectCopier(bucket, client, name);
  private final Entry entry;

  S3ObjectCopierTest() throws IOException {
    new Random(1).nextBytes(content);
    client.createBucket(request -> request.bucket(name));
    client.putObject(
        request ->
            request.bucket(name).key("in/a b+c").contentType("text/csv").metadata(Map.of("k", "v")),
        RequestBody.fromBytes(content));
    entry = bucket.find("in/a b+c").orElseThrow();
  }

  @AfterEach
  void close() throws IOException {
    bucket.close();
    clients.close();
    proxy.close();
  }

  private List<MultipartUpload> uploads() {
    return client.listMultipartUploads(request -> request.bucket(name)).uploads();
  }

  private void put(String key, String text) {
    client.putObject(request -> request.bucket(name).key(key), RequestBody.fromString(text));
  }

  @Test
  void aCopyInPartsHasTheSameBytesAndHeadersAndClearsAnInterruptedOne() {
    client.createMultipartUpload(request -> request.bucket(name).key("done/a"));
    client.createMultipartUpload(request -> request.bucket(name).key("done/another"));

    copier.copyInParts(entry, "done/a", PART);

    var copy = client.getObjectAsBytes(request -> request.bucket(name).key("done/a"));
    assertThat(copy.asByteArray()).isEqualTo(content);
    assertThat(copy.response().eTag()).endsWith("-3\"");
    assertThat(copy.response().contentType()).isEqualTo("text/csv");
    assertThat(copy.response().metadata()).containsEntry("k", "v");
    assertThat(uploads()).extracting(MultipartUpload::key).containsExactly("done/another");
  }

  @Test
  void aFailedPartLeavesNothingBehind() {
    proxy.next(1, "partNumber=2", S3Server.error(403, "AccessDenied"));

    assertThatThrownBy(() -> copier.copyInParts(entry, "done/a", PART))
        .hasMessageContaining("AccessDenied");
    assertThat(bucket.find("done/a")).isEmpty();
    assertThat(uploads()).isEmpty();
  }

  @Test
  void aTargetThatAppearsMeanwhileIsKept() {
    proxy.on(
        request -> {
          if (request.contains("partNumber=3")) {
            put("done/a", "other");
          }
          return FaultProxy.Fault.NONE;
        });

    assertThatThrownBy(() -> copier.copyInParts(entry, "done/a", PART))
        .hasMessage("the target exists");
    assertThat(bucket.find("done/a").map(Entry::size)).contains(5L);
    assertThat(uploads()).isEmpty();
  }

  /** The object only claims its size, and the proxy answers for the parts. */
  @Test
  void anObjectOverFiveGigabytesIsCopiedInPartsThatCoverIt() {
    List<String> parts = new CopyOnWriteArrayList<>();
    proxy.on(
        request -> {
          if (!request.contains("partNumber=")) {
            return request.startsWith("POST") && request.contains("uploadId=")
                ? FaultProxy.http(200, "<CompleteMultipartUploadResult/>")
                : FaultProxy.Fault.NONE;
          }
          parts.add(request);
          return FaultProxy.http(200, "<CopyPartResult><ETag>e</ETag></CopyPartResult>");
        });

    copier.copy(new Entry(entry.key(), 6_000_000_000L, Instant.EPOCH, entry.version()), "done/a");

    assertThat(parts)
        .hasSize(23)
        .allMatch(part -> part.contains("x-amz-copy-source-if-match: " + entry.quotedETag()))
        .anyMatch(part -> part.contains("bytes=0-268435455\r"))
        .anyMatch(part -> part.contains("bytes=5905580032-5999999999\r"));
  }
}
