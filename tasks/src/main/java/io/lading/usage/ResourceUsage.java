package io.lading.usage;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * An amount of processor time and requests.
 *
 * @param requests a kind that is absent has none. Shares and estimates are not whole numbers.
 */
public record ResourceUsage(double cpuSeconds, Map<RequestKind, Double> requests) {
  public static final ResourceUsage NONE = new ResourceUsage(0, Map.of());

  public double requests(RequestKind kind) {
    return requests.getOrDefault(kind, 0.0);
  }

  public ResourceUsage plus(ResourceUsage other) {
    return of(cpuSeconds + other.cpuSeconds, kind -> requests(kind) + other.requests(kind));
  }

  public ResourceUsage times(double factor) {
    return of(cpuSeconds * factor, kind -> requests(kind) * factor);
  }

  public static ResourceUsage of(double cpuSeconds, ToDoubleFunction<RequestKind> count) {
    Map<RequestKind, Double> requests = new EnumMap<>(RequestKind.class);
    for (RequestKind kind : RequestKind.values()) {
      requests.put(kind, count.applyAsDouble(kind));
    }
    return new ResourceUsage(cpuSeconds, requests);
  }

  /** Whole numbers, by kind. */
  public ObjectNode requestsAsJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (RequestKind kind : RequestKind.values()) {
      json.put(kind.key(), Math.round(requests(kind)));
    }
    return json;
  }
}
