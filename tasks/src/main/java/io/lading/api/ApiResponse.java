package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.ledger.report.ReportPage;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;

/** A complete HTTP response. */
record ApiResponse(int status, String type, ByteBuffer body, Map<String, String> headers) {
  static ApiResponse of(String type, byte[] body) {
    return new ApiResponse(200, type, ByteBuffer.wrap(body), Map.of());
  }

  static ApiResponse ok(JsonNode json) {
    return json(200, "application/json", json);
  }

  /** Something was made, or begun, that has this address below the API's. */
  static ApiResponse at(int status, String path, JsonNode json) {
    return json(status, "application/json", json).with("Location", ApiRoute.API + path);
  }

  static ApiResponse nothing() {
    return new ApiResponse(204, "", ByteBuffer.allocate(0), Map.of());
  }

  static ApiResponse page(ReportPage page) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.putArray("items").addAll(page.items());
    return ok(
        json.put(
            "next",
            page.next()
                .map(
                    key ->
                        Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8)))
                .orElse(null)));
  }

  static ApiResponse requeued(long files) {
    return ok(JsonNodeFactory.instance.objectNode().put("files_requeued", files));
  }

  static ApiResponse problem(int status, String detail) {
    return json(
        status,
        "application/problem+json",
        JsonNodeFactory.instance
            .objectNode()
            .put("type", "about:blank")
            .put("title", HttpStatus.getMessage(status))
            .put("status", status)
            .put("detail", detail));
  }

  private static ApiResponse json(int status, String type, JsonNode json) {
    return new ApiResponse(
        status, type, ByteBuffer.wrap(json.toString().getBytes(UTF_8)), Map.of());
  }

  /** In place of any header that it has. */
  ApiResponse with(String header, String value) {
    return new ApiResponse(status, type, body, Map.of(header, value));
  }
}
