package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An identity provider that knows client credentials and no token exchange, as Entra ID and Okta
 * do, and a proxy before the {@link RestCatalog} that refuses its expired tokens.
 */
public final class OAuthGateway implements AutoCloseable {
  public static final String SECRET = "the-client-secret";
  private static final Pattern BEARER = Pattern.compile("Bearer " + RestCatalog.TOKEN + "-(\\d+)");

  public final AtomicInteger issued = new AtomicInteger();
  public final AtomicInteger failed = new AtomicInteger();
  private final HttpServer provider;
  private final FaultProxy proxy = new FaultProxy(RestCatalog.PORT);
  private final int lifeSeconds;
  private volatile boolean down;
  private volatile int lastExpired;
  private volatile int refusal;

  /** Gives the lake a REST catalog behind this gateway. */
  public OAuthGateway(TestLake lake, int lifeSeconds) throws IOException {
    this.lifeSeconds = lifeSeconds;
    provider = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    provider.createContext("/token", this::answer);
    provider.start();
    proxy.on(this::check);
    RestCatalog.serve(lake);
    lake.environment.remove("LADING_CATALOG_TOKEN");
    lake.environment.put("LADING_CATALOG_URI", proxy.url());
    lake.environment.put("LADING_CATALOG_CREDENTIAL", "loader:" + SECRET);
    lake.environment.put(
        "LADING_CATALOG_OAUTH2__SERVER__URI",
        "http://127.0.0.1:" + provider.getAddress().getPort() + "/token");
  }

  public void setDown(boolean down) {
    this.down = down;
  }

  /** From now on, every token so far gets this status. Gives how many there are. */
  public int expireTokens(int status) {
    refusal = status;
    lastExpired = issued.get();
    return lastExpired;
  }

  private FaultProxy.Fault check(String request) {
    Matcher token = BEARER.matcher(request);
    return token.find() && Integer.parseInt(token.group(1)) <= lastExpired
        ? RestCatalog.error(request, refusal)
        : FaultProxy.Fault.NONE;
  }

  private void answer(HttpExchange exchange) throws IOException {
    String form = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    if (down) {
      reply(exchange, 500, "{'error':'server_error'}");
      failed.incrementAndGet();
    } else if (!form.contains("grant_type=client_credentials")) {
      reply(exchange, 400, "{'error':'unsupported_grant_type'}");
    } else if (!form.contains("client_secret=" + SECRET)) {
      reply(exchange, 401, "{'error':'invalid_client'}");
    } else {
      reply(
          exchange,
          200,
          "{'access_token':'%s-%s','token_type':'Bearer','expires_in':%s}"
              .formatted(RestCatalog.TOKEN, issued.incrementAndGet(), lifeSeconds));
    }
  }

  private static void reply(HttpExchange exchange, int status, String json) throws IOException {
    byte[] body = json.replace('\'', '"').getBytes(UTF_8);
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  @Override
  public void close() throws IOException {
    provider.stop(0);
    proxy.close();
  }
}
