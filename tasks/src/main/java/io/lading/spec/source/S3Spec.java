package io.lading.spec.source;

import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.net.URI;
import java.util.Optional;

/** The spec's {@code source.s3}. It names the variables that hold keys, and never holds one. */
public record S3Spec(
    Optional<URI> endpoint,
    Optional<String> region,
    Optional<String> roleArn,
    Optional<String> externalId,
    Optional<String> accessKeyVariable,
    Optional<String> secretKeyVariable) {

  static S3Spec from(SpecSection s3) {
    s3.allowing(
        "endpoint",
        "region",
        "role_arn",
        "external_id",
        "access_key_variable",
        "secret_key_variable");
    if (s3.has("access_key_variable") != s3.has("secret_key_variable")) {
      throw new SpecException(
          "source.s3.access_key_variable and source.s3.secret_key_variable go together.");
    }
    if (s3.has("external_id") && !s3.has("role_arn")) {
      throw new SpecException("source.s3.external_id needs source.s3.role_arn.");
    }
    return new S3Spec(
        s3.url("endpoint", "Keys go in variables"),
        s3.text("region"),
        s3.text("role_arn"),
        s3.text("external_id"),
        s3.variable("access_key_variable"),
        s3.variable("secret_key_variable"));
  }
}
