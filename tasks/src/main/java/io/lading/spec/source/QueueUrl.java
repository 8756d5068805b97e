package io.lading.spec.source;

import io.lading.spec.parse.SpecSection;
import java.net.URI;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The spec's {@code source.queue}: a queue in SQS, or in a server that speaks its protocol. */
public record QueueUrl(URI url) {
  private static final Pattern AWS =
      Pattern.compile("(?:sqs\\.([a-z0-9-]+)|([a-z0-9-]+)\\.queue)\\.amazonaws\\.com(\\.cn)?");

  static Optional<QueueUrl> from(SpecSection source) {
    Optional<String> text = source.text("queue");
    if (text.isPresent() && !text.get().matches("https?://[^/]+(/[^/]+)+")) {
      throw source.invalid(
          "queue",
          "value: expected a queue's URL, such as https://sqs.eu-west-1.amazonaws.com/123456789012/landing");
    }
    return source.url("queue", "Keys go in source.s3").map(QueueUrl::new);
  }

  /** Absent unless the queue is at one of AWS's usual addresses. */
  public Optional<String> region() {
    Matcher host = AWS.matcher(String.valueOf(url.getHost()));
    return host.matches()
        ? Optional.ofNullable(host.group(1)).or(() -> Optional.of(host.group(2)))
        : Optional.empty();
  }

  public URI server() {
    return url.resolve("/");
  }

  @Override
  public String toString() {
    return url.toString();
  }
}
