package io.lading.source.s3;

import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.SdkHttpClient;

/**
 * Adds {@code Accept-Encoding: gzip} to requests that are signed already. Google changes that
 * header on its way, and then refuses a signature that covers it (rclone/rclone 6670).
 */
record GzipAcceptingHttpClient(SdkHttpClient client) implements SdkHttpClient {
  @Override
  public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
    return client.prepareRequest(
        HttpExecuteRequest.builder()
            .request(request.httpRequest().toBuilder().putHeader("Accept-Encoding", "gzip").build())
            .contentStreamProvider(request.contentStreamProvider().orElse(null))
            .build());
  }

  @Override
  public void close() {
    client.close();
  }
}
