package io.lading.spec.source;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.net.URI;
import java.util.Optional;

/**
 * The spec's {@code source.s3}. It names the variables that hold keys, and never holds one.
 *
 * @param pathStyle whether the bucket goes into a request's path, and not into its host name
 */
public record S3Spec(
    Optional<URI> endpoint,
    Optional<String> region,
    Optional<String> roleArn,
    Optional<String> externalId,
    Optional<String> accessKeyVariable,
    Optional<String> secretKeyVariable,
    Optional<Boolean> pathStyle,
    boolean anonymous,
    boolean requesterPays) {

  static S3Spec from(SpecSection s3) {
    s3.allowing(
        "endpoint",
        "region",
        "role_arn",
        "external_id",
        "access_key_variable",
        "secret_key_variable",
        "path_style",
        "anonymous",
        "requester_pays");
    if (s3.has("access_key_variable") != s3.has("secret_key_variable")) {
      throw new SpecException(
          "source.s3.access_key_variable and source.s3.secret_key_variable go together.");
    }
    if (s3.has("external_id") && !s3.has("role_arn")) {
      throw new SpecException("source.s3.external_id needs source.s3.role_arn.");
    }
    boolean anonymous = s3.flag("anonymous", false);
    boolean requesterPays = s3.flag("requester_pays", false);
    if (anonymous && (requesterPays || s3.has("role_arn") || s3.has("access_key_variable"))) {
      throw new SpecException(
          "source.s3.anonymous sends no credentials, so it cannot go with role_arn, access_key_variable or requester_pays.");
    }
    return new S3Spec(
        s3.url("endpoint", "Keys go in variables"),
        s3.text("region"),
        s3.text("role_arn"),
        s3.text("external_id"),
        s3.variable("access_key_variable"),
        s3.variable("secret_key_variable"),
        s3.parsed("path_style", QuantityFormat::flag),
        anonymous,
        requesterPays);
  }
}
