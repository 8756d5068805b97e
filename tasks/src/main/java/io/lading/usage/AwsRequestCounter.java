package io.lading.usage;

import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.core.interceptor.SdkExecutionAttribute;

/** Counts each attempt at a request to S3 or SQS. */
public final class AwsRequestCounter implements ExecutionInterceptor {
  @Override
  public void beforeTransmission(
      Context.BeforeTransmission context, ExecutionAttributes attributes) {
    String operation = attributes.getAttribute(SdkExecutionAttribute.OPERATION_NAME);
    if ("sqs".equalsIgnoreCase(attributes.getAttribute(SdkExecutionAttribute.SERVICE_NAME))) {
      UsageMeter.count(RequestKind.QUEUE);
    } else {
      // Several objects are deleted with a POST.
      UsageMeter.count(
          operation.startsWith("Delete")
              ? RequestKind.DELETE
              : RequestKind.of(
                  context.httpRequest().method().name(), operation.startsWith("List")));
    }
  }
}
