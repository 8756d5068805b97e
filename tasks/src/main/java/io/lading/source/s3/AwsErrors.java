package io.lading.source.s3;

import io.lading.LadingException;
import io.lading.source.CloudBucket.Cause;
import io.lading.source.SourceException.SourceErrorKind;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/** Interprets the errors of S3, SQS and STS. */
final class AwsErrors {
  private static final int LONGEST_TEXT = 800;

  private AwsErrors() {}

  /** How a store that speaks S3 refuses a condition that it does not know. */
  static boolean isNotImplemented(AwsServiceException answer) {
    return answer.statusCode() == 501 || hasCode(answer, "NotImplemented");
  }

  /** Whether another request wrote to the key while a conditional one ran. */
  static boolean isConflict(AwsServiceException answer) {
    return hasCode(answer, "ConditionalRequestConflict");
  }

  private static boolean hasCode(AwsServiceException answer, String code) {
    return answer.awsErrorDetails() != null && code.equals(answer.awsErrorDetails().errorCode());
  }

  static Cause explain(Exception failure) {
    return explain(failure, "");
  }

  /**
   * The cause, followed by the service's own words.
   *
   * @param ifDenied follows "access was denied to these credentials"
   */
  static Cause explain(Exception failure, String ifDenied) {
    if (!(failure instanceof AwsServiceException answer) || answer.awsErrorDetails() == null) {
      return new Cause(
          SourceErrorKind.UNAVAILABLE,
          String.valueOf(failure.getMessage()).startsWith("Unable to load credentials")
              ? "no AWS credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or source.s3.anonymous for a public bucket"
              : LadingException.reason(failure));
    }
    // The answer to a HEAD has no body, and so no code.
    String code =
        Objects.toString(answer.awsErrorDetails().errorCode(), "HTTP " + answer.statusCode());
    SourceErrorKind kind =
        answer.isThrottlingException() || code.equals("RequestTimeout")
            ? SourceErrorKind.UNAVAILABLE
            : SourceErrorKind.ofStatus(answer.statusCode());
    String text = ownText(answer, code);
    return switch (code) {
      case "PreconditionFailed", "HTTP 412" -> new Cause(SourceErrorKind.CHANGED, code);
      case "NoSuchKey" -> new Cause(SourceErrorKind.VANISHED, code);
      case "InvalidObjectState" -> new Cause(SourceErrorKind.ARCHIVED, code);
      case "AWS.SimpleQueueService.NonExistentQueue", "QueueDoesNotExist" ->
          new Cause(kind, "it does not exist, or these credentials may not see it");
      case "InvalidAccessKeyId",
          "SignatureDoesNotMatch",
          "ExpiredToken",
          "InvalidToken",
          "InvalidClientTokenId" ->
          new Cause(kind, "the credentials were refused (%s)".formatted(code) + text);
      case "AccessDenied", "AccessDeniedException", "HTTP 403" ->
          new Cause(
              SourceErrorKind.REFUSED, "access was denied to these credentials" + ifDenied + text);
      default -> new Cause(kind, "the store answered " + code + text);
    };
  }

  /** Empty if it only repeats the code. Later lines, if there are any, quote the request. */
  private static String ownText(AwsServiceException answer, String code) {
    return Objects.toString(answer.awsErrorDetails().errorMessage(), "")
        .strip()
        .lines()
        .findFirst()
        .filter(line -> !line.replaceAll("[ .]", "").equalsIgnoreCase(code))
        .map(line -> ". The store said: " + StringUtils.abbreviate(line, LONGEST_TEXT))
        .orElse("");
  }
}
