package io.lading.usage;

import java.util.Locale;

/** The kinds of request to a store, as the clouds price them. */
public enum RequestKind {
  LIST,
  GET,
  /** Asks for an object's size and version. */
  HEAD,
  /** Writes or copies an object, or a part of one. */
  PUT,
  DELETE,
  /** Any request to the queue of events. */
  QUEUE;

  /** The kind of an HTTP request to an object store. */
  static RequestKind of(String method, boolean lists) {
    return switch (method) {
      case "GET" -> lists ? LIST : GET;
      case "HEAD" -> HEAD;
      case "DELETE" -> DELETE;
      default -> PUT;
    };
  }

  /** As the ledger and JSON spell it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
