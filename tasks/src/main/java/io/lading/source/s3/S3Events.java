package io.lading.source.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URLDecoder;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/**
 * Finds the objects that an S3 event message names. The kind of event is ignored, because only the
 * store knows which event was the last, and even a deletion may expose an older version.
 */
final class S3Events {
  private static final ObjectMapper JSON = new ObjectMapper();

  private S3Events() {}

  /** The objects' URLs, or nothing if the message is not from S3. */
  static Optional<Set<String>> paths(String body) {
    JsonNode message;
    try {
      message = JSON.readTree(body);
    } catch (JacksonException notJson) {
      return Optional.empty();
    }
    if (message.path("Type").asText().equals("Notification")) {
      return paths(message.path("Message").asText());
    } else if (message.path("Event").asText().equals("s3:TestEvent")) {
      return Optional.of(Set.of());
    }
    Set<String> paths = new HashSet<>();
    for (JsonNode record : message.path("Records")) {
      add(paths, record.at("/s3/bucket/name"), record.at("/s3/object/key"), false);
    }
    if (message.path("source").asText().equals("aws.s3")) {
      // EventBridge's keys have been seen both encoded and plain, and a look at a wrong one is
      // harmless.
      add(paths, message.at("/detail/bucket/name"), message.at("/detail/object/key"), true);
      JsonNode cloudTrail = message.at("/detail/requestParameters");
      add(paths, cloudTrail.path("bucketName"), cloudTrail.path("key"), true);
    }
    return paths.isEmpty() ? Optional.empty() : Optional.of(paths);
  }

  private static void add(Set<String> paths, JsonNode bucket, JsonNode key, boolean mayBePlain) {
    if (!bucket.isTextual() || !key.isTextual()) {
      return;
    }
    String root = "s3://" + bucket.asText() + "/";
    paths.add(root + decoded(key.asText()));
    if (mayBePlain) {
      paths.add(root + key.asText());
    }
  }

  /** As a form is encoded, with + for a space. */
  private static String decoded(String key) {
    try {
      return URLDecoder.decode(key, UTF_8);
    } catch (IllegalArgumentException notEncoded) {
      return key;
    }
  }
}
