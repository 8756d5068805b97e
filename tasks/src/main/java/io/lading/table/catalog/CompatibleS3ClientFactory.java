package io.lading.table.catalog;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.iceberg.aws.AwsClientFactories;
import org.apache.iceberg.aws.s3.S3FileIOAwsClientFactory;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.SdkServiceClientConfiguration;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.services.s3.DelegatingS3Client;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ServiceClientConfiguration;
import software.amazon.awssdk.services.s3.model.S3Request;

/**
 * Makes Iceberg's S3 clients protect what they send with Content-MD5, which every S3-compatible
 * store knows. Older stores refuse the SDK's default, a CRC32 after the body (aws-sdk-java-v2
 * 5805), and Iceberg has no property that turns it off.
 */
public final class CompatibleS3ClientFactory implements S3FileIOAwsClientFactory {
  private static final long serialVersionUID = 1;

  private final HashMap<String, String> properties = new HashMap<>();

  /** A file system's properties, with this factory as the default for a custom S3 endpoint. */
  public static Map<String, String> addTo(Map<String, String> properties) {
    if (!properties.containsKey("s3.endpoint")
        || System.getenv("AWS_REQUEST_CHECKSUM_CALCULATION") != null) {
      return properties;
    }
    Map<String, String> all = new HashMap<>(properties);
    all.putIfAbsent("s3.client-factory-impl", CompatibleS3ClientFactory.class.getName());
    // Content-MD5 for uploads, and for deleting many objects at once.
    all.putIfAbsent("s3.checksum-enabled", "true");
    all.putIfAbsent("client.legacy-md5-plugin-enabled", "true");
    return all;
  }

  @Override
  public void initialize(Map<String, String> given) {
    properties.putAll(given);
  }

  /** A built client cannot be changed, so each of its requests is. */
  @Override
  public S3Client s3() {
    return new DelegatingS3Client(AwsClientFactories.from(properties).s3()) {
      @Override
      @SuppressWarnings("unchecked") // A request's builder builds a request of the same class.
      protected <T extends S3Request, R> R invokeOperation(T request, Function<T, R> operation) {
        AwsRequestOverrideConfiguration relaxed =
            request
                .overrideConfiguration()
                .map(AwsRequestOverrideConfiguration::toBuilder)
                .orElseGet(AwsRequestOverrideConfiguration::builder)
                .addPlugin(CompatibleS3ClientFactory::onlyRequiredChecksums)
                .build();
        return operation.apply((T) request.toBuilder().overrideConfiguration(relaxed).build());
      }
    };
  }

  private static void onlyRequiredChecksums(SdkServiceClientConfiguration.Builder client) {
    ((S3ServiceClientConfiguration.Builder) client)
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
  }

  /** Iceberg only reads with this one. */
  @Override
  public S3AsyncClient s3Async() {
    return AwsClientFactories.from(properties).s3Async();
  }
}
