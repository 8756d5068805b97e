package io.lading.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/**
 * Ends TLS for a gRPC server on loopback, as a proxy does, with a certificate of its own for
 * localhost.
 */
final class TlsRelay implements AutoCloseable {
  private static final String PASSWORD = "password";

  private final Path certificate;
  private final ServerSocket listener;
  private final ExecutorService threads = Executors.newCachedThreadPool();

  TlsRelay(Path folder, int serverPort) throws IOException {
    Path store = folder.resolve("keys.p12");
    String keytool = Path.of(JavaProcess.JAVA).resolveSibling("keytool").toString();
    certificate = folder.resolve("certificate.pem");
    TestProject.execute(
        keytool,
        "-genkeypair",
        "-keyalg",
        "EC",
        "-dname",
        "CN=localhost",
        "-ext",
        "san=dns:localhost",
        "-keystore",
        store,
        "-storepass",
        PASSWORD);
    TestProject.execute(
        keytool,
        "-exportcert",
        "-rfc",
        "-file",
        certificate,
        "-keystore",
        store,
        "-storepass",
        PASSWORD);
    try {
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(
          KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(keys.getKeyManagers(), null, null);
      listener =
          tls.getServerSocketFactory().createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
    threads.execute(() -> accept(serverPort));
  }

  int port() {
    return listener.getLocalPort();
  }

  Path certificate() {
    return certificate;
  }

  private void accept(int serverPort) {
    while (!listener.isClosed()) {
      try {
        SSLSocket client = (SSLSocket) listener.accept();
        client.setHandshakeApplicationProtocolSelector((socket, offered) -> "h2");
        threads.execute(() -> carry(client, serverPort));
      } catch (IOException closed) {
        // The test is over.
      }
    }
  }

  private void carry(Socket client, int serverPort) {
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
      client.setTcpNoDelay(true);
      server.setTcpNoDelay(true);
      threads.execute(() -> copy(server, client));
      copy(client, server);
    } catch (IOException down) {
      // The client sees its connection close.
    }
  }

  private static void copy(Socket from, Socket to) {
    try (to) {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException cut) {
      // One side has hung up.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdown();
  }
}
