package io.lading.api;

import java.time.Duration;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;

/**
 * Lets the server stop without dropping a request. Jetty's own graceful stop would answer 503 on
 * the connections that are open, while a load balancer still sends requests on them.
 */
final class DrainingHandler extends GracefulHandler {
  private static final Duration LONGEST_REQUEST = Duration.ofSeconds(15);

  private volatile boolean draining;

  DrainingHandler(RequestRouter router) {
    super(
        new Abstract() {
          @Override
          public boolean handle(Request request, Response response, Callback callback) {
            return router.handle(request, response, callback);
          }
        });
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    if (draining) {
      response.getHeaders().put(HttpFields.CONNECTION_CLOSE);
    }
    return super.handle(request, response, callback);
  }

  /**
   * Goes on answering for this long, and tells each client to connect anew. It then waits for the
   * requests that are under way.
   */
  void drain(Duration delay) {
    draining = true;
    try {
      Thread.sleep(delay.toMillis());
      long deadline = System.nanoTime() + LONGEST_REQUEST.toNanos();
      while (getCurrentRequestCount() > 0 && System.nanoTime() - deadline < 0) {
        Thread.sleep(20);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
