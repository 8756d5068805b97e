package io.lading.source.s3;

import io.lading.source.CloudBucket.Entry;
import io.lading.source.ParallelRequests;
import io.lading.source.SourceException;
import io.lading.source.SourceException.SourceErrorKind;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.IntStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CopyObjectRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Has S3 copy an object within its bucket: in one request, or in parts if it is large. */
final class S3ObjectCopier {
  private static final long LARGEST_SINGLE_COPY = 5_000_000_000L;
  private static final long SMALLEST_PART = 256L << 20;
  private static final int MOST_PARTS = 10_000;
  private static final int THREADS = 8;

  private final S3Bucket bucket;
  private final S3Client client;
  private final String name;

  S3ObjectCopier(S3Bucket bucket, S3Client client, String name) {
    this.bucket = bucket;
    this.client = client;
    this.name = name;
  }

  void copy(Entry entry, String key) {
    if (entry.size() > LARGEST_SINGLE_COPY) {
      copyInParts(entry, key, Math.max(SMALLEST_PART, entry.size() / MOST_PARTS + 1));
      return;
    }
    CopyObjectRequest request =
        CopyObjectRequest.builder()
            .sourceBucket(name)
            .sourceKey(entry.key())
            .copySourceIfMatch(entry.quotedETag())
            .destinationBucket(name)
            .destinationKey(key)
            .build();
    create(
        key,
        () -> client.copyObject(request.toBuilder().ifNoneMatch("*").build()),
        () -> client.copyObject(request));
  }

  void copyInParts(Entry entry, String key, long partSize) {
    String upload = beginUpload(entry, key);
    try {
      List<CompletedPart> parts = copyParts(entry, key, upload, partSize);
      // A store that ignores conditions could have mixed two versions, or could replace a target.
      bucket.requireCurrent(entry);
      requireFree(key);
      CompleteMultipartUploadRequest request =
          CompleteMultipartUploadRequest.builder()
              .bucket(name)
              .key(key)
              .uploadId(upload)
              .multipartUpload(whole -> whole.parts(parts))
              .build();
      create(
          key,
          () -> client.completeMultipartUpload(request.toBuilder().ifNoneMatch("*").build()),
          () -> client.completeMultipartUpload(request));
    } catch (RuntimeException e) {
      try {
        abort(key, upload);
      } catch (SdkException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
    abortInterruptedUploads(key);
  }

  /** Unlike a single copy, an upload does not take over the object's headers by itself. */
  private String beginUpload(Entry entry, String key) {
    HeadObjectResponse head = bucket.head(entry.key());
    return client
        .createMultipartUpload(
            request ->
                request
                    .bucket(name)
                    .key(key)
                    .metadata(head.metadata())
                    .contentType(head.contentType())
                    .contentEncoding(head.contentEncoding())
                    .contentLanguage(head.contentLanguage())
                    .contentDisposition(head.contentDisposition())
                    .cacheControl(head.cacheControl()))
        .uploadId();
  }

  private List<CompletedPart> copyParts(Entry entry, String key, String upload, long partSize) {
    Map<Integer, CompletedPart> parts = new ConcurrentSkipListMap<>();
    int count = (int) ((entry.size() + partSize - 1) / partSize);
    ParallelRequests.forEach(
        IntStream.rangeClosed(1, count).boxed().toList(),
        THREADS,
        number -> {
          long first = (number - 1) * partSize;
          long last = Math.min(first + partSize, entry.size()) - 1;
          String eTag =
              client
                  .uploadPartCopy(
                      request ->
                          request
                              .sourceBucket(name)
                              .sourceKey(entry.key())
                              .copySourceIfMatch(entry.quotedETag())
                              .copySourceRange("bytes=" + first + "-" + last)
                              .destinationBucket(name)
                              .destinationKey(key)
                              .uploadId(upload)
                              .partNumber(number))
                  .copyPartResult()
                  .eTag();
          parts.put(number, CompletedPart.builder().partNumber(number).eTag(eTag).build());
        });
    return List.copyOf(parts.values());
  }

  private void create(String key, Runnable ifAbsent, Runnable withoutCondition) {
    try {
      ifAbsent.run();
    } catch (S3Exception e) {
      if (!AwsErrors.isNotImplemented(e)) {
        throw e;
      }
      requireFree(key);
      withoutCondition.run();
    }
  }

  private void requireFree(String key) {
    if (bucket.find(key).isPresent()) {
      throw new SourceException(SourceErrorKind.CHANGED, "the target exists", null);
    }
  }

  /** The parts that a killed process left behind are in no listing, but they are paid for. */
  private void abortInterruptedUploads(String key) {
    try {
      client
          .listMultipartUploads(
              request -> request.bucket(name).prefix(DirectoryBuckets.listablePrefix(name, key)))
          .uploads()
          .stream()
          .filter(upload -> upload.key().equals(key))
          .forEach(upload -> abort(key, upload.uploadId()));
    } catch (SdkException notAllowed) {
      // The copy is whole, and a lifecycle rule can remove the parts.
    }
  }

  private void abort(String key, String upload) {
    client.abortMultipartUpload(request -> request.bucket(name).key(key).uploadId(upload));
  }
}
