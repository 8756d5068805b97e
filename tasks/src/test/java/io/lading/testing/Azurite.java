package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.azure.core.http.jdk.httpclient.JdkHttpClientBuilder;
import com.azure.core.util.BinaryData;
import com.azure.storage.blob.BlobContainerClient;
import com.azure.storage.blob.BlobServiceClientBuilder;
import com.azure.storage.blob.sas.BlobContainerSasPermission;
import com.azure.storage.blob.sas.BlobServiceSasSignatureValues;
import com.azure.storage.common.StorageSharedKeyCredential;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A new container in Microsoft's emulator, which has the accounts "vendor" and "lake". */
public final class Azurite {
  public static final int PORT = FaultProxy.freePort();
  public static final String STORE_PASSWORD = "test-password";
  private static final AtomicInteger CONTAINERS = new AtomicInteger();

  static {
    start("azurite", PORT);
  }

  public final BlobContainerClient container;
  private final String account;

  public Azurite(String account) {
    this.account = account;
    this.container =
        new BlobServiceClientBuilder()
            .connectionString(connectionString(PORT))
            .buildClient()
            .createBlobContainer("container" + CONTAINERS.incrementAndGet());
  }

  private static void start(String name, int port, String... options) {
    List<String> command =
        new ArrayList<>(
            List.of(
                TestServers.installed("tests/servers/node_modules/.bin/azurite-blob"),
                "--blobPort",
                "" + port,
                "--inMemoryPersistence",
                "--disableTelemetry",
                "--skipApiVersionCheck",
                "--silent"));
    command.addAll(List.of(options));
    String accounts = "vendor:" + key("vendor") + ";lake:" + key("lake");
    TestServers.start(name, port, Map.of("AZURITE_ACCOUNTS", accounts), command);
  }

  /**
   * Starts another that takes OAuth tokens, and so needs TLS, with one blob in the container
   * "landing". It gives the vendor's endpoint, and writes its certificate to the key store.
   */
  public static String withTokens(Path keys, String blob, String content) throws IOException {
    String keytool = Path.of(JavaProcess.JAVA).resolveSibling("keytool").toString();
    List<String> command = new ArrayList<>(List.of(keytool, "-keystore", keys.toString()));
    String options = "-genkeypair -keyalg RSA -dname CN=test -ext san=ip:127.0.0.1 -storepass ";
    command.addAll(List.of((options + STORE_PASSWORD).split(" ", -1)));
    assertThat(new ProcessBuilder(command).start().onExit().join().exitValue()).isZero();
    int port = FaultProxy.freePort();
    start("azurite-oauth", port, "--oauth", "basic", "--cert", "" + keys, "--pwd", STORE_PASSWORD);
    String endpoint = "https://127.0.0.1:" + port + "/vendor";
    new BlobServiceClientBuilder()
        .endpoint(endpoint)
        .credential(new StorageSharedKeyCredential("vendor", key("vendor")))
        .httpClient(
            new JdkHttpClientBuilder(HttpClient.newBuilder().sslContext(trusting(keys))).build())
        .buildClient()
        .createBlobContainer("landing")
        .getBlobClient(blob)
        .upload(BinaryData.fromString(content));
    return endpoint;
  }

  private static SSLContext trusting(Path keys) throws IOException {
    try {
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(KeyStore.getInstance(keys.toFile(), STORE_PASSWORD.toCharArray()));
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
  }

  public static String key(String account) {
    return Base64.getEncoder().encodeToString(("test-key-of-" + account).getBytes(UTF_8));
  }

  public String url() {
    return "abfss://%s@%s.dfs.core.windows.net"
        .formatted(container.getBlobContainerName(), account);
  }

  public String endpoint(int port) {
    return "http://127.0.0.1:" + port + "/" + account;
  }

  public String connectionString(int port) {
    return "DefaultEndpointsProtocol=http;AccountName=%s;AccountKey=%s;BlobEndpoint=%s/;"
        .formatted(account, key(account), endpoint(port));
  }

  /** A shared access signature with such permissions as "rl". */
  public String signature(String permissions) {
    return container.generateSas(
        new BlobServiceSasSignatureValues(
            OffsetDateTime.now(ZoneOffset.UTC).plusHours(1),
            BlobContainerSasPermission.parse(permissions)));
  }

  public void put(String key, String content) {
    container.getBlobClient(key).getBlockBlobClient().upload(BinaryData.fromString(content), true);
  }
}
