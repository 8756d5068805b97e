package io.lading.source.s3;

import io.lading.settings.Settings;
import io.lading.source.CloudBucket;
import io.lading.source.SourceException.SourceErrorKind;
import io.lading.spec.source.S3Spec;
import java.io.InputStream;
import java.util.Optional;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.NoSuchBucketException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** A bucket in S3, or in a store that speaks its protocol. A version is an ETag. */
public final class S3Bucket implements CloudBucket {
  private final String name;
  private final AwsClients clients;
  private final S3Client client;
  private final S3ObjectLister lister;
  private final S3ObjectReader reader;

  public S3Bucket(String name, S3Spec spec, Settings settings) {
    this.name = name;
    this.clients = new AwsClients(spec, settings);
    this.client = clients.s3(name);
    this.lister = new S3ObjectLister(client, name);
    this.reader = new S3ObjectReader(client, () -> clients.s3AcceptingGzip(name), name);
  }

  @Override
  public Page list(PageRequest request) {
    return lister.list(request);
  }

  @Override
  public Optional<Entry> find(String key) {
    try {
      HeadObjectResponse head = head(key);
      return Optional.of(
          Entry.ofETag(
              key,
              head.contentLength(),
              head.lastModified(),
              head.eTag(),
              S3ColdStorage.isArchived(head)));
    } catch (S3Exception e) {
      if (e.statusCode() == 404) {
        return Optional.empty();
      }
      throw e;
    }
  }

  HeadObjectResponse head(String key) {
    return reader.head(key);
  }

  @Override
  public InputStream read(Entry entry, long from) {
    return reader.read(entry, from);
  }

  @Override
  public void copy(Entry entry, String key) {
    new S3ObjectCopier(this, client, name).copy(entry, key);
  }

  @Override
  public void delete(Entry entry) {
    try {
      client.deleteObject(
          request -> request.bucket(name).key(entry.key()).ifMatch(entry.quotedETag()));
    } catch (S3Exception e) {
      if (!AwsErrors.isNotImplemented(e)) {
        throw e;
      }
      requireCurrent(entry);
      client.deleteObject(request -> request.bucket(name).key(entry.key()));
    }
  }

  @Override
  public Cause explain(Exception failure) {
    return explain(failure, "");
  }

  private Cause explain(Exception failure, String ifDenied) {
    return failure instanceof NoSuchBucketException
        ? new Cause(SourceErrorKind.REFUSED, "the bucket %s does not exist".formatted(name))
        : AwsErrors.explain(failure, ifDenied);
  }

  @Override
  public Cause explainRemoval(Exception failure) {
    Cause cause =
        explain(
            failure,
            ", which need s3:DeleteObject, s3:GetObject and s3:ListBucket, and for a move also s3:PutObject and s3:GetObject on the target");
    return failure instanceof S3Exception answer && AwsErrors.isConflict(answer)
        ? new Cause(SourceErrorKind.CHANGED, cause.why())
        : cause;
  }

  @Override
  public void close() {
    clients.close();
  }
}
