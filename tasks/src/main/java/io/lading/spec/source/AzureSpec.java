package io.lading.spec.source;

import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.net.URI;
import java.util.Optional;

/** The spec's {@code source.azure}. It names the variables that hold keys, and never holds one. */
public record AzureSpec(
    Optional<URI> endpoint, Optional<String> keyVariable, Optional<String> sasVariable) {

  static AzureSpec from(SpecSection azure) {
    azure.allowing("endpoint", "key_variable", "sas_variable");
    if (azure.has("key_variable") && azure.has("sas_variable")) {
      throw new SpecException("Set source.azure.key_variable or sas_variable, and not both.");
    }
    return new AzureSpec(
        azure.url("endpoint", "Signatures go in variables"),
        azure.variable("key_variable"),
        azure.variable("sas_variable"));
  }
}
