package io.lading.spec.source;

import io.lading.spec.parse.SpecSection;
import java.net.URI;
import java.util.Optional;

/** The spec's {@code source.gcs}. It names the variable that holds a key, and never holds one. */
public record GcsSpec(Optional<URI> endpoint, Optional<String> credentialsVariable) {
  static GcsSpec from(SpecSection gcs) {
    gcs.allowing("endpoint", "credentials_variable");
    return new GcsSpec(
        gcs.url("endpoint", "Keys go in variables"), gcs.variable("credentials_variable"));
  }
}
