package io.lading.api;

import io.lading.ledger.access.AccessRole;
import java.util.List;
import java.util.function.Function;
import org.eclipse.jetty.http.pathmap.UriTemplatePathSpec;

/**
 * An HTTP method and path, and the handler for them.
 *
 * @param query the parameters that it takes; any other is refused
 * @param open whether it needs no token
 * @param role the least that its token must have
 */
record ApiRoute(
    String method,
    UriTemplatePathSpec path,
    List<String> query,
    boolean open,
    AccessRole role,
    Function<ApiRequest, ApiResponse> answer) {
  static final String API = "/api/v1";

  /**
   * From a line such as {@code GET /ingestions/{id}/runs}, below the API's address. A viewer may
   * send GET, and an operator the rest.
   */
  static ApiRoute api(String line, Function<ApiRequest, ApiResponse> answer, String... query) {
    return guarded(line.replace(" ", " " + API), answer, query);
  }

  static ApiRoute guarded(String line, Function<ApiRequest, ApiResponse> answer, String... query) {
    String[] parts = line.split(" ", 2);
    return new ApiRoute(
        parts[0],
        new UriTemplatePathSpec(parts[1]),
        List.of(query),
        false,
        parts[0].equals("GET") ? AccessRole.VIEWER : AccessRole.OPERATOR,
        answer);
  }

  static ApiRoute open(String path, Function<ApiRequest, ApiResponse> answer) {
    return new ApiRoute(
        "GET", new UriTemplatePathSpec(path), List.of(), true, AccessRole.VIEWER, answer);
  }

  ApiRoute forAdmins() {
    return new ApiRoute(method, path, query, open, AccessRole.ADMIN, answer);
  }
}
