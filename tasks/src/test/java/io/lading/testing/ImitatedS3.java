package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * One bucket in memory, with those habits of the hosted stores that no emulator has. They follow
 * the vendors' documentation, and the exchanges recorded in rclone/rclone 6670 and 8137.
 */
public final class ImitatedS3 implements AfterEachCallback {
  public enum Vendor {
    AMAZON,
    /** Amazon's S3 Express One Zone. */
    AMAZON_DIRECTORY,
    R2,
    GOOGLE
  }

  /** Whether an object can be read. One of Intelligent-Tiering's is ready again once restored. */
  public enum Tier {
    READY,
    ARCHIVED,
    RESTORING,
    RESTORED
  }

  private static final class StoredObject {
    final byte[] bytes;
    final boolean gzip;
    final String storageClass;
    final Tier tier;

    StoredObject(byte[] bytes, boolean gzip, String storageClass, Tier tier) {
      this.bytes = bytes;
      this.gzip = gzip;
      this.storageClass = storageClass;
      this.tier = tier;
    }

    String eTag() {
      return '"' + Integer.toHexString(Arrays.hashCode(bytes)) + '"';
    }
  }

  private static final int PAGE = 1000;

  /** Each as "LIST prefix", or as its method and key. */
  public final List<String> requests = new CopyOnWriteArrayList<>();

  public volatile Vendor vendor = Vendor.AMAZON;
  public volatile boolean requesterPays;
  private final NavigableMap<String, StoredObject> objects = new ConcurrentSkipListMap<>();
  private final HttpServer server;

  public ImitatedS3() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            serve(exchange);
          }
        });
    server.start();
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String endpoint() {
    return "http://127.0.0.1:" + port();
  }

  public void put(String key, String text) {
    put(key, text, "STANDARD", Tier.READY);
  }

  public void put(String key, String text, String storageClass, Tier tier) {
    objects.put(key, new StoredObject(text.getBytes(UTF_8), false, storageClass, tier));
  }

  /** Stores it compressed, with "Content-Encoding: gzip", and gives the stored bytes. */
  public byte[] putEncoded(String key, String text) throws IOException {
    byte[] bytes = gzip(text.getBytes(UTF_8));
    objects.put(key, new StoredObject(bytes, true, "STANDARD", Tier.READY));
    return bytes;
  }

  public void setTier(String key, Tier tier) {
    objects.compute(
        key, (unused, old) -> new StoredObject(old.bytes, old.gzip, old.storageClass, tier));
  }

  public List<String> keys() {
    return List.copyOf(objects.keySet());
  }

  private void serve(HttpExchange exchange) throws IOException {
    Headers asked = exchange.getRequestHeaders();
    boolean bucketInHost = asked.getFirst("Host").contains(".localhost");
    String key =
        exchange.getRequestURI().getPath().replaceFirst(bucketInHost ? "/" : "/[^/]*/?", "");
    Map<String, String> query = query(exchange);
    String method = query.containsKey("list-type") ? "LIST" : exchange.getRequestMethod();
    requests.add(method + " " + query.getOrDefault("prefix", key));
    boolean amazon = vendor == Vendor.AMAZON || vendor == Vendor.AMAZON_DIRECTORY;
    exchange.getResponseHeaders().set("Server", amazon ? "AmazonS3" : vendor.name());
    if (vendor == Vendor.AMAZON_DIRECTORY && !bucketInHost) {
      refuse(exchange, 400, "InvalidRequest");
    } else if (requesterPays && !"requester".equals(asked.getFirst("x-amz-request-payer"))) {
      refuse(exchange, 403, "AccessDenied");
    } else if (vendor == Vendor.GOOGLE
        && asked.getFirst("Authorization").contains("accept-encoding")) {
      refuse(exchange, 403, "SignatureDoesNotMatch");
    } else if (vendor != Vendor.AMAZON && asked.containsKey("x-amz-optional-object-attributes")) {
      refuse(exchange, 501, "NotImplemented");
    } else if (query.containsKey("session")) {
      send(
          exchange,
          200,
          """
          <CreateSessionResult><Credentials><SessionToken>session</SessionToken>
          <SecretAccessKey>secret</SecretAccessKey><AccessKeyId>access</AccessKeyId>
          <Expiration>2999-01-01T00:00:00Z</Expiration></Credentials></CreateSessionResult>
          """);
    } else if (method.equals("LIST")) {
      list(exchange, query.getOrDefault("prefix", ""), query.get("continuation-token"));
    } else if (method.equals("PUT")) {
      objects.put(key, objects.get(asked.getFirst("x-amz-copy-source").split("/", 2)[1]));
      send(exchange, 200, "<CopyObjectResult/>");
    } else if (method.equals("DELETE")) {
      objects.remove(key);
      exchange.sendResponseHeaders(204, -1);
    } else if (objects.containsKey(key)) {
      get(exchange, objects.get(key));
    } else {
      refuse(exchange, 404, "NoSuchKey");
    }
  }

  private static Map<String, String> query(HttpExchange exchange) {
    Map<String, String> query = new HashMap<>();
    for (String pair :
        Objects.toString(exchange.getRequestURI().getRawQuery(), "").split("&", -1)) {
      String[] parts = pair.split("=", 2);
      query.put(parts[0], parts.length > 1 ? URLDecoder.decode(parts[1], UTF_8) : "");
    }
    return query;
  }

  private void list(HttpExchange exchange, String prefix, String after) throws IOException {
    boolean directory = vendor == Vendor.AMAZON_DIRECTORY;
    if (directory && !prefix.isEmpty() && !prefix.endsWith("/")) {
      refuse(exchange, 400, "InvalidRequest");
      return;
    }
    NavigableMap<String, StoredObject> ordered = directory ? objects.descendingMap() : objects;
    List<String> keys =
        (after == null ? ordered : ordered.tailMap(after, false))
            .keySet().stream().filter(key -> key.startsWith(prefix)).limit(PAGE).toList();
    StringBuilder xml = new StringBuilder("<ListBucketResult><EncodingType>url</EncodingType>");
    for (String key : keys) {
      StoredObject object = objects.get(key);
      xml.append("<Contents><Key>" + URLEncoder.encode(key, UTF_8) + "</Key>")
          .append("<LastModified>2025-03-01T00:00:00Z</LastModified>")
          .append("<ETag>" + object.eTag() + "</ETag><Size>" + object.bytes.length + "</Size>")
          .append("<StorageClass>" + object.storageClass + "</StorageClass>");
      if (exchange.getRequestHeaders().containsKey("x-amz-optional-object-attributes")
          && (object.tier == Tier.RESTORING || object.tier == Tier.RESTORED)) {
        xml.append("<RestoreStatus><IsRestoreInProgress>" + (object.tier == Tier.RESTORING))
            .append("</IsRestoreInProgress></RestoreStatus>");
      }
      xml.append("</Contents>");
    }
    if (keys.size() == PAGE) {
      xml.append("<NextContinuationToken>" + keys.get(PAGE - 1) + "</NextContinuationToken>");
    }
    send(exchange, 200, xml + "</ListBucketResult>");
  }

  private void get(HttpExchange exchange, StoredObject object) throws IOException {
    Headers asked = exchange.getRequestHeaders();
    Headers answer = exchange.getResponseHeaders();
    boolean cold = object.tier == Tier.ARCHIVED || object.tier == Tier.RESTORING;
    if (cold && exchange.getRequestMethod().equals("GET")) {
      refuse(exchange, 403, "InvalidObjectState");
      return;
    } else if (asked.containsKey("If-Match") && !object.eTag().equals(asked.getFirst("If-Match"))) {
      refuse(exchange, 412, "PreconditionFailed");
      return;
    }
    answer.set("Last-Modified", "Sat, 01 Mar 2025 00:00:00 GMT");
    answer.set("x-amz-storage-class", object.storageClass);
    if (cold && object.storageClass.equals("INTELLIGENT_TIERING")) {
      answer.set("x-amz-archive-status", "ARCHIVE_ACCESS");
    }
    if (object.tier == Tier.RESTORING || object.tier == Tier.RESTORED) {
      answer.set("x-amz-restore", "ongoing-request=\"" + cold + "\"");
    }
    if (vendor == Vendor.GOOGLE) {
      answer.set("x-goog-stored-content-encoding", object.gzip ? "gzip" : "identity");
    }
    boolean accepted = "gzip".equals(asked.getFirst("Accept-Encoding"));
    if (object.gzip && !accepted && (vendor == Vendor.R2 || vendor == Vendor.GOOGLE)) {
      sendTranscoded(
          exchange,
          object,
          new GZIPInputStream(new ByteArrayInputStream(object.bytes)).readAllBytes());
    } else if (!object.gzip && accepted && vendor == Vendor.R2) {
      answer.set("Content-Encoding", "gzip");
      sendTranscoded(exchange, object, gzip(object.bytes));
    } else {
      if (object.gzip) {
        answer.set("Content-Encoding", "gzip");
      }
      answer.set("ETag", object.eTag());
      String range = asked.getFirst("Range");
      int from = range == null ? 0 : Integer.parseInt(range.replaceAll("\\D", ""));
      send(
          exchange,
          range == null ? 200 : 206,
          Arrays.copyOfRange(object.bytes, from, object.bytes.length));
    }
  }

  /** Whole, whatever range was asked for, with a weak ETag and no length. */
  private static void sendTranscoded(HttpExchange exchange, StoredObject object, byte[] bytes)
      throws IOException {
    exchange.getResponseHeaders().set("ETag", "W/" + object.eTag());
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.sendResponseHeaders(200, head ? -1 : 0);
    if (!head) {
      exchange.getResponseBody().write(bytes);
    }
  }

  private static void refuse(HttpExchange exchange, int status, String code) throws IOException {
    send(exchange, status, "<Error><Code>" + code + "</Code></Error>");
  }

  private static void send(HttpExchange exchange, int status, String xml) throws IOException {
    send(exchange, status, xml.getBytes(UTF_8));
  }

  private static void send(HttpExchange exchange, int status, byte[] body) throws IOException {
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.getResponseHeaders().set("Content-Length", Integer.toString(body.length));
      exchange.sendResponseHeaders(status, -1);
    } else {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(bytes)) {
      gzip.write(plain);
    }
    return bytes.toByteArray();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    server.stop(0);
  }
}
