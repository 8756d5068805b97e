package io.lading.source.s3;

import io.lading.source.CloudBucket.Entry;
import io.lading.source.CloudBucket.Page;
import io.lading.source.CloudBucket.PageRequest;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.OptionalObjectAttributes;

/** Lists a bucket, and says which objects are archived if the store's listing shows that. */
final class S3ObjectLister {
  private static final int LARGEST_PAGE = 1000;

  private final S3Client client;
  private final String bucket;

  /**
   * Only Amazon is asked, and only once it has listed a cold object. Another store may refuse the
   * header, or ignore it, and then a restored object would look archived for ever.
   */
  private volatile boolean asksForRestoreStatus;

  S3ObjectLister(S3Client client, String bucket) {
    this.client = client;
    this.bucket = bucket;
  }

  Page list(PageRequest page) {
    String prefix = page.prefix();
    boolean withStatus = asksForRestoreStatus;
    // URL encoding carries keys that XML cannot; the SDK decodes them.
    ListObjectsV2Request.Builder request =
        ListObjectsV2Request.builder()
            .bucket(bucket)
            .prefix(DirectoryBuckets.listablePrefix(bucket, prefix))
            .continuationToken(page.token().orElse(null))
            .delimiter(page.oneLevel() ? "/" : null)
            .maxKeys(page.limit() < LARGEST_PAGE ? page.limit() : null)
            .encodingType(EncodingType.URL);
    if (withStatus) {
      request.optionalObjectAttributes(OptionalObjectAttributes.RESTORE_STATUS);
    }
    ListObjectsV2Response answer = client.listObjectsV2(request.build());
    if (!withStatus
        && isFromAmazon(answer)
        && answer.contents().stream().anyMatch(S3ColdStorage::mayBeArchived)) {
      asksForRestoreStatus = true;
      return list(page);
    }
    return Page.of(
        answer.contents().stream()
            .filter(object -> object.key().startsWith(prefix))
            .map(
                object ->
                    Entry.ofETag(
                        object.key(),
                        object.size(),
                        object.lastModified(),
                        object.eTag(),
                        withStatus && S3ColdStorage.isArchived(object)))
            .toList(),
        answer.commonPrefixes().stream()
            .map(CommonPrefix::prefix)
            .filter(folder -> folder.startsWith(prefix))
            .toList(),
        answer.nextContinuationToken());
  }

  private static boolean isFromAmazon(ListObjectsV2Response answer) {
    return answer.sdkHttpResponse().matchingHeaders("Server").contains("AmazonS3");
  }
}
