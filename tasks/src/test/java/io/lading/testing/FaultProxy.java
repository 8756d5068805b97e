package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** Stands between a client and a server on loopback, and breaks the exchanges that a test picks. */
public final class FaultProxy implements AutoCloseable {
  /** What happens to one request. */
  public record Fault(String answer, long replyBytes) {
    public static final Fault NONE = new Fault(null, Long.MAX_VALUE);

    /** The server gets the request, and the client only this much of the reply. */
    public static Fault cutAfter(long replyBytes) {
      return new Fault(null, replyBytes);
    }

    /** The server gets the request all the same, and its reply is exchanged for this answer. */
    public Fault afterServing() {
      return new Fault(answer, -1);
    }
  }

  private final ServerSocket listener;
  private final int serverPort;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile Function<String, Fault> faults = request -> Fault.NONE;

  public FaultProxy(int serverPort) throws IOException {
    this.serverPort = serverPort;
    this.listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    threads.execute(this::accept);
  }

  /** The server never sees the request, and the client gets this instead. */
  public static Fault http(int status, String xml) {
    return http(status, "Content-Type: application/xml", xml);
  }

  public static Fault http(int status, String headers, String body) {
    return new Fault(
        "HTTP/1.1 %s X\r\nConnection: close\r\n%s\r\nContent-Length: %s\r\n\r\n%s"
            .formatted(status, headers, body.length(), body),
        0);
  }

  public void on(Function<String, Fault> requests) {
    faults = requests;
  }

  /** Breaks the next few requests that contain the text, and counts down as it does. */
  public AtomicInteger next(int times, String text, Fault fault) {
    AtomicInteger left = new AtomicInteger(times);
    on(
        request ->
            request.contains(text) && left.getAndUpdate(n -> Math.max(0, n - 1)) > 0
                ? fault
                : Fault.NONE);
    return left;
  }

  public int port() {
    return listener.getLocalPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        threads.execute(() -> carry(client));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void carry(Socket client) {
    AtomicReference<Fault> current = new AtomicReference<>(Fault.NONE);
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
      client.setTcpNoDelay(true);
      server.setTcpNoDelay(true);
      threads.execute(() -> reply(server, client, current));
      byte[] buffer = new byte[65536];
      for (int count; (count = client.getInputStream().read(buffer)) > 0; ) {
        Fault fault = faults.apply(new String(buffer, 0, count, StandardCharsets.ISO_8859_1));
        if (fault.answer() != null && fault.replyBytes() == 0) {
          client.getOutputStream().write(fault.answer().getBytes(UTF_8));
          client.shutdownOutput();
          client.getInputStream().transferTo(OutputStream.nullOutputStream());
          return;
        }
        // A request may come in parts, and its fault holds for them all.
        current.updateAndGet(earlier -> fault.equals(Fault.NONE) ? earlier : fault);
        server.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException cut) {
      // One side has hung up.
    }
  }

  private static void reply(Socket server, Socket client, AtomicReference<Fault> current) {
    try (client) {
      byte[] buffer = new byte[65536];
      for (int count; (count = server.getInputStream().read(buffer)) > 0; ) {
        if (current.get().answer() != null) {
          client.getOutputStream().write(current.get().answer().getBytes(UTF_8));
          return;
        }
        long sent = count;
        long left =
            current
                .getAndUpdate(
                    fault ->
                        fault.equals(Fault.NONE)
                            ? fault
                            : Fault.cutAfter(fault.replyBytes() - sent))
                .replyBytes();
        client.getOutputStream().write(buffer, 0, (int) Math.min(count, left));
        if (count >= left) {
          return;
        }
      }
    } catch (IOException cut) {
      // One side has hung up.
    }
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static boolean accepts(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
