package io.lading.source.azure;

import com.azure.core.exception.ClientAuthenticationException;
import com.azure.core.http.rest.PagedResponse;
import com.azure.core.util.Context;
import com.azure.identity.CredentialUnavailableException;
import com.azure.identity.DefaultAzureCredentialBuilder;
import com.azure.storage.blob.BlobContainerClient;
import com.azure.storage.blob.BlobServiceClientBuilder;
import com.azure.storage.blob.models.AccessTier;
import com.azure.storage.blob.models.BlobItem;
import com.azure.storage.blob.models.BlobItemProperties;
import com.azure.storage.blob.models.BlobListDetails;
import com.azure.storage.blob.models.BlobProperties;
import com.azure.storage.blob.models.BlobRange;
import com.azure.storage.blob.models.BlobRequestConditions;
import com.azure.storage.blob.models.BlobStorageException;
import com.azure.storage.blob.models.ListBlobsOptions;
import com.azure.storage.blob.options.BlobInputStreamOptions;
import com.azure.storage.blob.specialized.BlobInputStream;
import com.azure.storage.common.StorageSharedKeyCredential;
import com.azure.storage.common.policy.RequestRetryOptions;
import com.azure.storage.common.policy.RetryPolicyType;
import io.lading.azure.AzureAccess;
import io.lading.azure.AzureErrorText;
import io.lading.settings.Settings;
import io.lading.source.CloudBucket;
import io.lading.source.SourceException.SourceErrorKind;
import io.lading.spec.source.AzureSpec;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * A container, through the Blob API, which accounts with and without a hierarchical namespace both
 * answer. A version is an ETag.
 */
public final class AzureContainer implements CloudBucket {
  private final BlobContainerClient client;

  public AzureContainer(SourcePath path, AzureSpec spec, Settings settings) {
    AzureAccess access = AzureAccess.of(path, spec, settings);
    BlobServiceClientBuilder service =
        new BlobServiceClientBuilder()
            .endpoint(access.blobEndpoint())
            // By default, the first retry alone waits for four seconds.
            .retryOptions(
                new RequestRetryOptions(
                    RetryPolicyType.EXPONENTIAL,
                    6,
                    null,
                    Duration.ofMillis(200),
                    Duration.ofSeconds(20),
                    null));
    if (access.sas().isPresent()) {
      service.sasToken(access.sas().get());
    } else if (access.key().isPresent()) {
      service.credential(new StorageSharedKeyCredential(access.account(), access.key().get()));
    } else {
      service.credential(new DefaultAzureCredentialBuilder().build());
    }
    this.client = service.buildClient().getBlobContainerClient(access.container());
  }

  @Override
  public Page list(PageRequest request) {
    ListBlobsOptions options =
        new ListBlobsOptions()
            .setPrefix(request.prefix())
            .setMaxResultsPerPage(request.limit())
            .setDetails(new BlobListDetails().setRetrieveMetadata(true));
    PagedResponse<BlobItem> answer =
        (request.oneLevel()
                ? client.listBlobsByHierarchy("/", options, null)
                : client.listBlobs(options, request.token().orElse(null), null))
            .iterableByPage()
            .iterator()
            .next();
    return Page.of(
        answer.getValue().stream()
            .filter(blob -> !blob.isPrefix() && !isFolder(blob.getMetadata()))
            .map(AzureContainer::entry)
            .toList(),
        answer.getValue().stream().filter(BlobItem::isPrefix).map(BlobItem::getName).toList(),
        answer.getContinuationToken());
  }

  private static Entry entry(BlobItem blob) {
    BlobItemProperties properties = blob.getProperties();
    return Entry.ofETag(
        blob.getName(),
        properties.getContentLength(),
        properties.getLastModified().toInstant(),
        properties.getETag(),
        AccessTier.ARCHIVE.equals(properties.getAccessTier()));
  }

  /** The Blob API shows each folder of a hierarchical namespace as an empty blob with this mark. */
  private static boolean isFolder(@Nullable Map<String, String> metadata) {
    return metadata != null
        && metadata.entrySet().stream()
            .anyMatch(
                mark ->
                    mark.getKey().equalsIgnoreCase("hdi_isfolder")
                        && Boolean.parseBoolean(mark.getValue()));
  }

  @Override
  public Optional<Entry> find(String key) {
    try {
      BlobProperties blob = client.getBlobClient(key).getProperties();
      return isFolder(blob.getMetadata())
          ? Optional.empty()
          : Optional.of(
              Entry.ofETag(
                  key,
                  blob.getBlobSize(),
                  blob.getLastModified().toInstant(),
                  blob.getETag(),
                  AccessTier.ARCHIVE.equals(blob.getAccessTier())));
    } catch (BlobStorageException e) {
      if (e.getStatusCode() == 404) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** The SDK fetches it in ranges of 4 MB, each under the condition. */
  @Override
  public BlobInputStream read(Entry entry, long from) {
    return client
        .getBlobClient(entry.key())
        .openInputStream(
            new BlobInputStreamOptions()
                .setRange(new BlobRange(from))
                .setRequestConditions(new BlobRequestConditions().setIfMatch(entry.quotedETag())));
  }

  @Override
  public void copy(Entry entry, String key) throws IOException {
    try (BlobInputStream content = read(entry, 0)) {
      AzureBlobCopier.copy(entry, content, client.getBlobClient(key).getBlockBlobClient());
    }
  }

  /** Azure refuses if the blob has snapshots, which are not Lading's to delete. */
  @Override
  public void delete(Entry entry) {
    client
        .getBlobClient(entry.key())
        .deleteWithResponse(
            null, new BlobRequestConditions().setIfMatch(entry.quotedETag()), null, Context.NONE);
  }

  @Override
  public Cause explain(Exception failure) {
    BlobStorageException answer =
        ExceptionUtils.throwableOfType(failure, BlobStorageException.class);
    if (answer != null) {
      return explain(answer);
    } else if (ExceptionUtils.indexOfType(failure, CredentialUnavailableException.class) >= 0) {
      return new Cause(
          SourceErrorKind.UNAVAILABLE,
          "no Azure credentials were found. Run az login, or set AZURE_TENANT_ID, AZURE_CLIENT_ID"
              + " and AZURE_CLIENT_SECRET, or AZURE_STORAGE_CONNECTION_STRING");
    }
    String why = AzureErrorText.of(failure);
    return ExceptionUtils.indexOfType(failure, ClientAuthenticationException.class) >= 0
        ? new Cause(SourceErrorKind.REFUSED, "signing in to Azure failed: " + why)
        : new Cause(
            SourceErrorKind.UNAVAILABLE,
            "no answer came from %s (%s)".formatted(client.getAccountUrl(), why));
  }

  private Cause explain(BlobStorageException answer) {
    String code = AzureErrorText.code(answer);
    SourceErrorKind kind = SourceErrorKind.ofStatus(answer.getStatusCode());
    return switch (code) {
      // The range of a shorter version may be refused before the condition is looked at.
      case "ConditionNotMet", "InvalidRange", "HTTP 412" ->
          new Cause(SourceErrorKind.CHANGED, code);
      case "BlobNotFound" -> new Cause(SourceErrorKind.VANISHED, code);
      case "BlobArchived", "BlobBeingRehydrated" -> new Cause(SourceErrorKind.ARCHIVED, code);
      case "ContainerNotFound" ->
          new Cause(
              kind, "the container %s does not exist".formatted(client.getBlobContainerName()));
      case "AuthenticationFailed", "InvalidAuthenticationInfo" ->
          new Cause(kind, "the credentials were refused (%s)".formatted(code));
      case "AuthorizationPermissionMismatch" ->
          new Cause(
              kind,
              "access was denied to these credentials, which need the role Storage Blob Data Reader, or a signature that may read and list");
      case "AuthorizationFailure" ->
          new Cause(kind, "access was denied to these credentials, or to this network");
      default -> new Cause(kind, AzureErrorText.of(answer));
    };
  }

  @Override
  public Cause explainRemoval(Exception failure) {
    BlobStorageException answer =
        ExceptionUtils.throwableOfType(failure, BlobStorageException.class);
    String code = answer == null ? "" : AzureErrorText.code(answer);
    return switch (code) {
      // Another writer's commit discards the blocks that were uploaded for the same name.
      case "BlobAlreadyExists", "InvalidBlockList" -> new Cause(SourceErrorKind.CHANGED, code);
      case "AuthorizationPermissionMismatch" ->
          new Cause(
              SourceErrorKind.REFUSED,
              "access was denied to these credentials, which need the role Storage Blob Data Contributor, or a signature that may read and delete, and for a move also write");
      default -> explain(failure);
    };
  }

  /** The SDK's clients share one HTTP client, and hold nothing else. */
  @Override
  public void close() {}
}
