package io.lading.source.s3;

import io.lading.settings.Settings;
import io.lading.spec.source.QueueUrl;
import io.lading.spec.source.S3Spec;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.client.builder.AwsSyncClientBuilder;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.AwsProfileRegionProvider;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sts.StsClient;
import software.amazon.awssdk.services.sts.auth.StsAssumeRoleCredentialsProvider;
import software.amazon.awssdk.services.sts.model.AssumeRoleRequest;
import software.amazon.awssdk.utils.SdkAutoCloseable;

/** Makes the clients that a spec and the environment describe, and closes them all. */
final class AwsClients implements AutoCloseable {
  /** With the SDK's backoff, which waits longer after throttling than after other errors. */
  private static final int ATTEMPTS = 6;

  private final S3Spec spec;
  private final Settings settings;
  private final List<SdkAutoCloseable> made = new CopyOnWriteArrayList<>();

  AwsClients(S3Spec spec, Settings settings) {
    this.spec = spec;
    this.settings = settings;
  }

  S3Client s3(String bucket) {
    return s3(bucket, http -> http);
  }

  /** A client to which no store sends an object that is stored with gzip in decompressed form. */
  S3Client s3AcceptingGzip(String bucket) {
    return s3(bucket, GzipAcceptingHttpClient::new);
  }

  private S3Client s3(String bucket, UnaryOperator<SdkHttpClient> http) {
    Optional<URI> endpoint = spec.endpoint().or(() -> endpoint("S3"));
    S3ClientBuilder client =
        S3Client.builder()
            .forcePathStyle(
                spec.pathStyle()
                    .orElse(endpoint.isPresent() && !DirectoryBuckets.isDirectoryBucket(bucket)));
    if (endpoint.isEmpty()) {
      client.crossRegionAccessEnabled(true);
    } else {
      client.responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
    }
    if (spec.requesterPays()) {
      client.overrideConfiguration(config -> config.putHeader("x-amz-request-payer", "requester"));
    }
    Region region = region();
    return build(
        client,
        region,
        endpoint,
        spec.anonymous() ? AnonymousCredentialsProvider.create() : credentials(region),
        http);
  }

  /** The SDK sends to its own region's endpoint, whatever the queue's URL says. */
  SqsClient sqs(QueueUrl queue) {
    Region region = queue.region().map(Region::of).orElseGet(this::region);
    Optional<URI> endpoint =
        queue.region().isPresent() ? endpoint("SQS") : Optional.of(queue.server());
    return build(SqsClient.builder(), region, endpoint, credentials(region), http -> http);
  }

  private <
          B extends AwsClientBuilder<B, C> & AwsSyncClientBuilder<B, C>, C extends SdkAutoCloseable>
      C build(
          B builder,
          Region region,
          Optional<URI> endpoint,
          AwsCredentialsProvider credentials,
          UnaryOperator<SdkHttpClient> http) {
    endpoint.ifPresent(builder::endpointOverride);
    C client =
        builder
            .region(region)
            .httpClientBuilder(
                defaults ->
                    http.apply(
                        Apache5HttpClient.builder()
                            .maxConnections(200)
                            .buildWithDefaults(defaults)))
            .credentialsProvider(credentials)
            .overrideConfiguration(
                builder.overrideConfiguration().toBuilder()
                    .addExecutionInterceptor(new AwsErrorRedactor())
                    .retryStrategy(
                        AwsRetryStrategy.standardRetryStrategy().toBuilder()
                            .maxAttempts(ATTEMPTS)
                            .circuitBreakerEnabled(false)
                            .build())
                    .build())
            .build();
    made.add(client);
    return client;
  }

  private Optional<URI> endpoint(String service) {
    return settings.awsEndpoint(service).map(URI::create);
  }

  // Any region will do for S3, because the client follows it to the bucket's own.
  private Region region() {
    try {
      return spec.region()
          .or(settings::awsRegion)
          .map(Region::of)
          .orElseGet(() -> new AwsProfileRegionProvider().getRegion());
    } catch (SdkClientException noProfile) {
      return Region.US_EAST_1;
    }
  }

  private AwsCredentialsProvider credentials(Region region) {
    AwsCredentialsProvider own =
        spec.accessKeyVariable().isPresent()
            ? StaticCredentialsProvider.create(
                AwsBasicCredentials.create(
                    settings.named("source.s3", spec.accessKeyVariable().orElseThrow()),
                    settings.named("source.s3", spec.secretKeyVariable().orElseThrow())))
            : DefaultCredentialsProvider.builder().build();
    if (spec.roleArn().isEmpty()) {
      return own;
    }
    return StsAssumeRoleCredentialsProvider.builder()
        .stsClient(build(StsClient.builder(), region, endpoint("STS"), own, http -> http))
        .refreshRequest(
            AssumeRoleRequest.builder()
                .roleArn(spec.roleArn().get())
                .externalId(spec.externalId().orElse(null))
                .roleSessionName("lading")
                .build())
        .build();
  }

  @Override
  public void close() {
    made.forEach(SdkAutoCloseable::close);
  }
}
