package io.lading.azure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class AzureErrorTextTest {
  @Test
  void aSignatureInAQuotedUrlIsHidden() {
    Exception failure = new IOException("No answer from https://a.example/c?sv=1&sig=s3cret&sp=r");

    assertThat(AzureErrorText.of(failure))
        .isEqualTo("No answer from https://a.example/c?sv=1&sig=...&sp=r");
  }
}
