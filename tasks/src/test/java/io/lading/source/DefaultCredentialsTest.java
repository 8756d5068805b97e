package io.lading.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.testing.Azurite;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.JavaProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SDKs look for these in the process's own environment, so each case has a process. */
@Tag("slow")
class DefaultCredentialsTest {
  @TempDir Path folder;

  private CommandResult preview(
      Map<String, String> variables, List<String> options, String... args) {
    Map<String, String> environment = new HashMap<>();
    environment.put("CLOUDSDK_CONFIG", folder.toString());
    for (String name :
        List.of(
            "GOOGLE_APPLICATION_CREDENTIALS",
            "STORAGE_EMULATOR_HOST",
            "AZURE_CLIENT_ID",
            "AZURE_STORAGE_CONNECTION_STRING")) {
      environment.put(name, "");
    }
    environment.putAll(variables);
    return JavaProcess.start(environment, options, Lading.class, args).await();
  }

  @Test
  void withoutGooglesTheErrorSaysHowToGetThem() {
    CommandResult printed =
        preview(
            Map.of(),
            List.of(),
            "preview",
            "gs://vendor",
            "--set=source.gcs.endpoint=http://127.0.0.1:1");

    assertThat(printed.expecting(1).err())
        .startsWith("error: No Google credentials were found. Run gcloud");
  }

  @Test
  void withoutAzuresTheErrorSaysHowToGetThem() {
    CommandResult printed =
        preview(
            Map.of(),
            List.of(),
            "preview",
            "abfss://c@vendor.dfs.core.windows.net",
            "--set=source.azure.endpoint=https://127.0.0.1:1/vendor");

    assertThat(printed.expecting(1).err())
        .contains("no Azure credentials were found. Run az login");
  }

  /** The identity's endpoint is the relay, and the store an Azurite that takes only its token. */
  @Test
  @Tag("cloud-emulators")
  void aManagedIdentitySignsInToAzure() throws IOException {
    Path keys = folder.resolve("keys.p12");
    String endpoint = Azurite.withTokens(keys, "in/a.json", "{\"n\":7}");
    long now = Instant.now().getEpochSecond();
    String claims =
        "{'iss':'https://sts.windows.net/test/','aud':'https://storage.azure.com','iat':%1$s,'nbf':%1$s,'exp':%2$s}"
            .formatted(now - 60, now + 3600);
    String token = encoded("{'alg':'none','typ':'JWT'}") + "." + encoded(claims) + ".x";
    try (FaultProxy identity = new FaultProxy(Azurite.PORT)) {
      String reply =
          "{'access_token':'%s','expires_on':'%s','resource':'https://storage.azure.com','token_type':'Bearer'}"
              .formatted(token, now + 3600);
      identity.on(
          request ->
              FaultProxy.http(200, "Content-Type: application/json", reply.replace('\'', '"')));

      CommandResult printed =
          preview(
              Map.of(
                  "AZURE_TOKEN_CREDENTIALS", "ManagedIdentityCredential",
                  "IDENTITY_ENDPOINT", identity.url() + "/token",
                  "IDENTITY_HEADER", "test"),
              List.of(
                  "-Djavax.net.ssl.trustStore=" + keys,
                  "-Djavax.net.ssl.trustStorePassword=" + Azurite.STORE_PASSWORD),
              "preview",
              "abfss://landing@vendor.dfs.core.windows.net/in",
              "--set=source.azure.endpoint=" + endpoint,
              "--format=jsonl");

      assertThat(printed.expecting(0).out()).isEqualTo("{\"n\":7}\n");
    }
  }

  private static String encoded(String json) {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(json.replace('\'', '"').getBytes(UTF_8));
  }
}
