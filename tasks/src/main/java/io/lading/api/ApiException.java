package io.lading.api;

import io.lading.LadingException;

/** A request cannot be served. The response is a problem document, as RFC 9457 describes. */
final class ApiException extends LadingException {
  private final int status;

  ApiException(int status, String detail) {
    super(detail);
    this.status = status;
  }

  static ApiException notFound(String what) {
    return new ApiException(404, "There is no " + what + ".");
  }

  int status() {
    return status;
  }
}
