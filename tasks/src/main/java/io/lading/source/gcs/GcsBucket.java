package io.lading.source.gcs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.auth.Credentials;
import com.google.auth.oauth2.GoogleCredentials;
import com.google.auth.oauth2.ServiceAccountCredentials;
import com.google.cloud.NoCredentials;
import com.google.cloud.ReadChannel;
import com.google.cloud.storage.Blob;
import com.google.cloud.storage.BlobId;
import com.google.cloud.storage.Storage;
import com.google.cloud.storage.Storage.BlobField;
import com.google.cloud.storage.Storage.BlobListOption;
import com.google.cloud.storage.StorageException;
import com.google.cloud.storage.StorageOptions;
import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.settings.Settings;
import io.lading.source.CloudBucket;
import io.lading.source.SourceException;
import io.lading.source.SourceException.SourceErrorKind;
import io.lading.spec.source.GcsSpec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.net.URI;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.StreamSupport;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A bucket in Google Cloud Storage. A version is a generation. */
public final class GcsBucket implements CloudBucket {
  private static final int LARGEST_PAGE = 1000;

  private final String name;
  private final Storage client;

  public GcsBucket(String name, GcsSpec spec, Settings settings) {
    this.name = name;
    StorageOptions.Builder options =
        StorageOptions.http()
            // Reading needs no project, and without one the SDK asks the metadata server for it.
            .setProjectId("unused")
            .setCredentials(credentials(spec, settings))
            .setRetrySettings(
                StorageOptions.getDefaultRetrySettings().toBuilder()
                    // The SDK multiplies its jitter in too, so this about doubles each pause.
                    .setRetryDelayMultiplier(1.3)
                    .setInitialRetryDelayDuration(Duration.ofMillis(200))
                    .build());
    spec.endpoint().map(URI::toString).or(settings::gcsEmulator).ifPresent(options::setHost);
    this.client = options.build().getService();
  }

  private static Credentials credentials(GcsSpec spec, Settings settings) {
    if (spec.credentialsVariable().isPresent()) {
      return serviceAccount(spec.credentialsVariable().get(), settings);
    } else if (settings.gcsEmulator().isPresent()) {
      return NoCredentials.getInstance();
    }
    try {
      // Left to itself, the SDK would go on as nobody, and be told that access is denied.
      return GoogleCredentials.getApplicationDefault();
    } catch (IOException e) {
      throw new SourceException(
          SourceErrorKind.REFUSED,
          "No Google credentials were found. Run gcloud auth application-default login, or set"
              + " GOOGLE_APPLICATION_CREDENTIALS to the path of a key file.",
          e);
    }
  }

  private static Credentials serviceAccount(String variable, Settings settings) {
    byte[] key = settings.named("source.gcs", variable).getBytes(UTF_8);
    try {
      return ServiceAccountCredentials.fromStream(new ByteArrayInputStream(key));
    } catch (IOException | RuntimeException mayQuoteTheKey) {
      throw new SpecException(
          "The variable %s does not hold the JSON text of a service account's key."
              .formatted(variable));
    }
  }

  @Override
  public Page list(PageRequest request) {
    List<BlobListOption> options =
        new ArrayList<>(
            List.of(
                BlobListOption.prefix(request.prefix()),
                BlobListOption.pageSize(Math.min(request.limit(), LARGEST_PAGE)),
                BlobListOption.fields(
                    BlobField.SIZE, BlobField.GENERATION, BlobField.TIME_CREATED)));
    request.token().map(BlobListOption::pageToken).ifPresent(options::add);
    if (request.oneLevel()) {
      options.add(BlobListOption.currentDirectory());
    }
    try {
      var answer = client.list(name, options.toArray(BlobListOption[]::new));
      List<Blob> blobs = StreamSupport.stream(answer.getValues().spliterator(), false).toList();
      return Page.of(
          blobs.stream().filter(blob -> !blob.isDirectory()).map(GcsBucket::entry).toList(),
          blobs.stream().filter(Blob::isDirectory).map(Blob::getName).toList(),
          answer.getNextPageToken());
    } catch (StorageException e) {
      if (e.getCode() == 404) {
        throw new SourceException(
            SourceErrorKind.REFUSED, "the bucket %s does not exist".formatted(name), e);
      }
      throw e;
    }
  }

  /** A generation's "updated" moves with its metadata, and its creation does not. */
  private static Entry entry(Blob blob) {
    return new Entry(
        blob.getName(),
        blob.getSize(),
        blob.getCreateTimeOffsetDateTime().toInstant(),
        blob.getGeneration().toString());
  }

  @Override
  public Optional<Entry> find(String key) {
    return Optional.ofNullable(client.get(BlobId.of(name, key))).map(GcsBucket::entry);
  }

  @Override
  public InputStream read(Entry entry, long from) throws IOException {
    // Otherwise an object with "Content-Encoding: gzip" comes decompressed, and ignores ranges.
    ReadChannel channel =
        client.reader(
            BlobId.of(name, entry.key(), Long.valueOf(entry.version())),
            Storage.BlobSourceOption.shouldReturnRawInputStream(true));
    channel.setChunkSize(0);
    channel.seek(from);
    // The channel asks for nothing until it is read.
    PushbackInputStream body = new PushbackInputStream(Channels.newInputStream(channel));
    int first = body.read();
    if (first >= 0) {
      body.unread(first);
    }
    return body;
  }

  /** A large object takes several requests, and the SDK makes them until the copy is whole. */
  @Override
  public void copy(Entry entry, String key) {
    client
        .copy(
            Storage.CopyRequest.newBuilder()
                .setSource(BlobId.of(name, entry.key(), Long.valueOf(entry.version())))
                .setTarget(BlobId.of(name, key), Storage.BlobTargetOption.doesNotExist())
                .build())
        .getResult();
  }

  /** With the generation in its id, a bucket with versioning would not keep the deleted object. */
  @Override
  public void delete(Entry entry) {
    client.delete(
        BlobId.of(name, entry.key()),
        Storage.BlobSourceOption.generationMatch(Long.parseLong(entry.version())));
  }

  @Override
  public Cause explain(Exception failure) {
    int status = status(failure);
    return new Cause(
        status == 404 ? SourceErrorKind.VANISHED : SourceErrorKind.ofStatus(status),
        switch (status) {
          case 0 ->
              "no answer came from %s (%s)"
                  .formatted(client.getOptions().getHost(), LadingException.reason(failure));
          case 401 -> "the credentials were refused (HTTP 401)";
          case 403 -> "access was denied to these credentials";
          default -> "the store answered HTTP " + status;
        });
  }

  @Override
  public Cause explainRemoval(Exception failure) {
    Cause cause = explain(failure);
    return switch (status(failure)) {
      case 412 -> new Cause(SourceErrorKind.CHANGED, cause.why());
      case 403 ->
          new Cause(
              cause.kind(),
              cause.why()
                  + ", which need storage.objects.delete and storage.objects.get, and for a move also storage.objects.create. A hold or a retention policy also forbids a delete");
      default -> cause;
    };
  }

  /** It is 0 if the store did not answer. */
  private static int status(Exception failure) {
    StorageException answer = ExceptionUtils.throwableOfType(failure, StorageException.class);
    return answer == null ? 0 : answer.getCode();
  }

  /** Its HTTP transport holds nothing to release. */
  @Override
  public void close() {}
}
