package io.lading.alert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.lading.settings.Settings;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.spec.run.AlertEvent;
import io.lading.testing.FaultProxy;
import io.lading.testing.WebhookReceiver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookProxyTest {
  private static final String USER = "lading:p%40ss+word@";
  private static final String BASIC =
      "Proxy-Authorization: Basic "
          + Base64.getEncoder().encodeToString("lading:p@ss+word".getBytes(UTF_8));

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<String> forwarded = new CopyOnWriteArrayList<>();
  private final WebhookReceiver hook = new WebhookReceiver();
  private final ServerSocket plain = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final String proxy = startProxy(plain);

  WebhookProxyTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    plain.close();
    hook.close();
    threads.shutdown();
  }

  /** A proxy that asks for a password. Gives its host and port. */
  private String startProxy(ServerSocket listener) {
    threads.execute(
        () -> {
          while (!listener.isClosed()) {
            try (Socket client = listener.accept()) {
              forward(client);
            } catch (IOException cut) {
              // One side has hung up, or the test is over.
            }
          }
        });
    return "127.0.0.1:" + listener.getLocalPort();
  }

  private void forward(Socket client) throws IOException {
    byte[] buffer = new byte[65536];
    String request =
        new String(buffer, 0, Math.max(0, client.getInputStream().read(buffer)), UTF_8);
    if (!request.contains(BASIC)) {
      client
          .getOutputStream()
          .write(
              FaultProxy.http(407, "Proxy-Authenticate: Basic realm=\"office\"", "")
                  .answer()
                  .getBytes(UTF_8));
      client.getInputStream().readAllBytes();
      return;
    }
    String[] line = request.split(" ", 3);
    boolean tunnel = line[0].equals("CONNECT");
    forwarded.add(line[0]);
    int port = URI.create(tunnel ? "//" + line[1] : line[1]).getPort();
    try (Socket server = new Socket(InetAddress.getLoopbackAddress(), port)) {
      if (tunnel) {
        client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
      } else {
        server.getOutputStream().write(request.getBytes(UTF_8));
      }
      var unused =
          threads.submit(() -> server.getInputStream().transferTo(client.getOutputStream()));
      client.getInputStream().transferTo(server.getOutputStream());
    }
  }

  private static void send(String url, Map<String, String> environment) {
    IngestionSpec spec =
        SpecDocument.of("/data", "a.b")
            .set("alerts=[{type: webhook, url: '" + url + "'}]")
            .validate();
    new AlertSender(new Settings(environment))
        .send(
            new Alert(
                1, AlertEvent.RUN_FAILED, Instant.EPOCH, 1, spec, Optional.empty(), "", List.of()),
            spec.alerts().get(0));
  }

  @Test
  void anHttpUrlGoesThroughItsOwnProxyUnlessItIsExempt() {
    send(hook.url(), Map.of("HTTPS_PROXY", USER + proxy));
    send(hook.url(), Map.of("HTTP_PROXY", USER + proxy, "no_proxy", "127.0.0.1"));
    assertThat(forwarded).isEmpty();

    send(hook.url(), Map.of("HTTP_PROXY", "http://" + USER + proxy + "/"));
    send(hook.url(), Map.of("http_proxy", USER + proxy, "HTTP_PROXY", "ftp://ignored"));

    assertThat(forwarded).containsExactly("POST", "POST");
    assertThat(hook.received).hasSize(4);
  }

  @Test
  void anHttpsUrlIsTunnelledAndItsCertificateIsChecked(@TempDir Path folder) throws Exception {
    SSLContext tls = selfSigned(folder.resolve("keys.p12"));
    List<Boolean> sawProxyPassword = new CopyOnWriteArrayList<>();
    HttpsServer receiver =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    receiver.setHttpsConfigurator(new HttpsConfigurator(tls));
    receiver.createContext(
        "/",
        exchange -> {
          sawProxyPassword.add(exchange.getRequestHeaders().containsKey("Proxy-Authorization"));
          exchange.sendResponseHeaders(200, -1);
        });
    receiver.start();
    String url = "https://127.0.0.1:" + receiver.getAddress().getPort() + "/hook";
    SSLContext usual = SSLContext.getDefault();
    try (ServerSocket secure =
        tls.getServerSocketFactory().createServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(() -> send(url, Map.of("HTTPS_PROXY", USER + proxy)))
          .hasMessage(
              "it cannot be reached through the proxy in HTTPS_PROXY (SSLHandshakeException)");
      SSLContext.setDefault(tls);

      send(url, Map.of("HTTPS_PROXY", "http://" + USER + proxy));
      send(url, Map.of("https_proxy", "https://" + USER + startProxy(secure)));

      assertThat(forwarded).containsExactly("CONNECT", "CONNECT", "CONNECT");
      assertThat(sawProxyPassword).containsExactly(false, false);
      assertThatThrownBy(() -> send(url, Map.of("HTTPS_PROXY", "lading:wrong@" + proxy)))
          .hasMessage("the proxy in HTTPS_PROXY needs another user or password (status 407)");
    } finally {
      SSLContext.setDefault(usual);
      receiver.stop(0);
    }
  }

  private static SSLContext selfSigned(Path file)
      throws IOException, InterruptedException, GeneralSecurityException {
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=test",
                "-ext",
                "SAN=ip:127.0.0.1",
                "-storepass",
                "password",
                "-keystore",
                file.toString())
            .start();
    assertThat(keytool.waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(file.toFile(), "password".toCharArray());
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, "password".toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "socks5://lading:hunter2@127.0.0.1:1",
        "http://lading:hunter2 @127.0.0.1:1",
        "http://localhost:1/hunter2@127.0.0.1:1",
        "http://lading:hunter2@",
        "http://lading:hunter2@127.0.0.1:99999"
      })
  void aMalformedProxyIsNamedByItsVariableAlone(String value) {
    assertThatThrownBy(() -> send(hook.url(), Map.of("HTTP_PROXY", value)))
        .hasMessageStartingWith("HTTP_PROXY is not of the form")
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
    assertThat(hook.received).isEmpty();
  }

  /** Nothing is sent here. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          *                     | https://hooks.example      | true
          a.example, .B.example | https://hooks.b.example    | true
          *.b.example           | https://b.example          | true
          b.example             | https://club.example       | false
          b.example:443         | https://b.example          | true
          b.example:8443        | https://b.example          | false
          ,                     | https://b.example          | false
          127.0.0.0/8           | https://127.1.2.3          | true
          127.0.0.0/24, 2.3     | https://127.1.2.3          | false
          ::1                   | https://[::1]:8443         | true
          [::1]:8443            | https://[::1]:8443         | true
          """)
  void noProxyTakesDomainsPortsAndRanges(String noProxy, String url, boolean direct) {
    Settings settings = new Settings(Map.of("HTTPS_PROXY", "my_proxy:3128", "NO_PROXY", noProxy));

    assertThat(new ProxyVariables(settings).proxyFor(HttpHost.create(URI.create(url))).isEmpty())
        .isEqualTo(direct);
  }
}
