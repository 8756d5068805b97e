package io.lading.usage;

import com.azure.core.http.HttpHeaderName;
import com.azure.core.http.HttpPipelineCallContext;
import com.azure.core.http.HttpRequest;
import com.azure.core.http.policy.AfterRetryPolicyProvider;
import com.azure.core.http.policy.HttpPipelinePolicy;
import com.azure.core.http.policy.HttpPipelineSyncPolicy;
import java.util.regex.Pattern;

/** Counts each attempt at a request to Azure's Blob and Data Lake APIs. */
public final class AzureRequestCounter implements AfterRetryPolicyProvider {
  private static final Pattern LISTING = Pattern.compile("(^|&)(comp=list|resource=filesystem)");

  @Override
  public HttpPipelinePolicy create() {
    return new HttpPipelineSyncPolicy() {
      @Override
      protected void beforeSendingRequest(HttpPipelineCallContext context) {
        HttpRequest request = context.getHttpRequest();
        // Requests for credentials pass here too, and have no version of the storage API.
        if (request.getHeaders().get(HttpHeaderName.fromString("x-ms-version")) != null) {
          UsageMeter.count(
              RequestKind.of(
                  request.getHttpMethod().name(),
                  LISTING.matcher(String.valueOf(request.getUrl().getQuery())).find()));
        }
      }
    };
  }
}
