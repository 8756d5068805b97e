package io.lading.source.s3;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/**
 * Takes the credentials out of a service's error text, which may quote the request. The secret key
 * is in no request, but its id, the signature and a session's token are.
 */
final class AwsErrorRedactor implements ExecutionInterceptor {
  private static final String HIDDEN = "***";
  private static final Pattern SIGNED = Pattern.compile("(?:Credential|Signature)=([^/,\\s]+)");
  private static final List<String> TOKENS =
      List.of("x-amz-security-token", "x-amz-s3session-token");

  @Override
  public Throwable modifyException(Context.FailedExecution failed, ExecutionAttributes attributes) {
    if (!(failed.exception() instanceof AwsServiceException answer)
        || answer.awsErrorDetails() == null
        || answer.awsErrorDetails().errorMessage() == null) {
      return failed.exception();
    }
    String text = answer.awsErrorDetails().errorMessage();
    for (String secret :
        failed.httpRequest().stream().flatMap(AwsErrorRedactor::secrets).toList()) {
      text = text.replace(secret, HIDDEN).replace(SdkHttpUtils.urlEncode(secret), HIDDEN);
    }
    return answer.toBuilder()
        .awsErrorDetails(answer.awsErrorDetails().toBuilder().errorMessage(text).build())
        .message(text)
        .build();
  }

  private static Stream<String> secrets(SdkHttpRequest request) {
    return Stream.concat(
            TOKENS.stream().flatMap(header -> request.matchingHeaders(header).stream()),
            request.matchingHeaders("Authorization").stream()
                .flatMap(header -> SIGNED.matcher(header).results())
                .map(part -> part.group(1)))
        .filter(secret -> !secret.isEmpty());
  }
}
