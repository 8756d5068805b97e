package io.lading.source.s3;

import io.lading.source.CloudBucket.Entry;
import io.lading.source.SourceException;
import io.lading.source.SourceException.SourceErrorKind;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Response;

/**
 * Gets an object's headers and bytes as they are stored. R2 and Google decompress an object with
 * {@code Content-Encoding: gzip} unless the request accepts gzip. Only a second request does that,
 * because R2 compresses any other object for such a request (rclone/rclone 8137).
 */
final class S3ObjectReader {
  private final S3Client client;
  private final Supplier<S3Client> gzipClients;
  private final String bucket;
  private @Nullable S3Client gzipClient;

  S3ObjectReader(S3Client client, Supplier<S3Client> gzipClients, String bucket) {
    this.client = client;
    this.gzipClients = gzipClients;
    this.bucket = bucket;
  }

  private synchronized S3Client acceptingGzip() {
    if (gzipClient == null) {
      gzipClient = gzipClients.get();
    }
    return gzipClient;
  }

  HeadObjectResponse head(String key) {
    HeadObjectResponse head = client.headObject(request -> request.bucket(bucket).key(key));
    if (head.contentLength() == null || isWeak(head.eTag()) || isDecompressedByGoogle(head)) {
      head = acceptingGzip().headObject(request -> request.bucket(bucket).key(key));
    }
    if (head.contentLength() == null || head.eTag() == null) {
      throw new SourceException(
          SourceErrorKind.UNAVAILABLE, "the store did not give its size and its ETag", null);
    }
    return head;
  }

  InputStream read(Entry entry, long from) {
    return read(client, entry, from)
        .or(() -> read(acceptingGzip(), entry, from))
        .orElseThrow(
            () -> new SourceException(SourceErrorKind.CHANGED, "it has another ETag", null));
  }

  /** Empty if the store offers other bytes than this version's. */
  private Optional<InputStream> read(S3Client through, Entry entry, long from) {
    ResponseInputStream<GetObjectResponse> body;
    try {
      body =
          through.getObject(
              request ->
                  request
                      .bucket(bucket)
                      .key(entry.key())
                      .ifMatch(entry.quotedETag())
                      .range(from == 0 ? null : "bytes=" + from + "-"));
    } catch (S3Exception e) {
      if (e.statusCode() == 412) {
        return Optional.empty();
      }
      throw e;
    }
    // Not every store that speaks S3 honours If-Match, and not every one says the length.
    GetObjectResponse answer = body.response();
    Long length = answer.contentLength();
    if (!entry.hasETag(answer.eTag())
        || (length != null && length != entry.size() - from)
        || isDecompressedByGoogle(answer)) {
      body.abort();
      return Optional.empty();
    }
    return Optional.of(new Body(body, entry.size() - from));
  }

  /** HTTP's mark for bytes that were changed on their way. */
  private static boolean isWeak(@Nullable String eTag) {
    return eTag != null && eTag.startsWith("W/");
  }

  private static boolean isDecompressedByGoogle(S3Response answer) {
    return isGzip(answer, "x-goog-stored-content-encoding") && !isGzip(answer, "Content-Encoding");
  }

  private static boolean isGzip(S3Response answer, String header) {
    return answer.sdkHttpResponse().matchingHeaders(header).contains("gzip");
  }

  private static final class Body extends ProxyInputStream {
    private final ResponseInputStream<?> response;
    private long left;

    Body(ResponseInputStream<?> response, long length) {
      super(response);
      this.response = response;
      this.left = length;
    }

    @Override
    protected void afterRead(int count) {
      left -= Math.max(count, 0);
    }

    // Closing would download the rest, only to keep the connection.
    @Override
    public void close() throws IOException {
      if (left > 0) {
        response.abort();
      } else {
        response.close();
      }
    }
  }
}
