package io.lading.usage;

import com.google.api.client.http.HttpTransport;
import com.google.api.client.http.LowLevelHttpRequest;
import com.google.auth.http.HttpTransportFactory;
import com.google.cloud.http.HttpTransportOptions;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.reflect.MethodUtils;

/** Gives the storage SDK its usual transport, and counts each attempt at a request on it. */
public final class GoogleRequestCounter implements HttpTransportFactory {
  private static final Pattern LISTING = Pattern.compile("/b/[^/]+/o(\\?|$)");

  @Override
  public HttpTransport create() {
    HttpTransport usual = new HttpTransportOptions.DefaultHttpTransportFactory().create();
    return new HttpTransport() {
      @Override
      public boolean supportsMethod(String method) throws IOException {
        return usual.supportsMethod(method);
      }

      @Override
      protected LowLevelHttpRequest buildRequest(String method, String url) throws IOException {
        RequestKind kind = RequestKind.of(method, LISTING.matcher(url).find());
        UsageMeter.count(
            kind == RequestKind.GET && !url.contains("alt=media") ? RequestKind.HEAD : kind);
        try {
          // The method is protected, and its class is final.
          return (LowLevelHttpRequest)
              MethodUtils.invokeMethod(usual, true, "buildRequest", method, url);
        } catch (InvocationTargetException e) {
          throw ExceptionUtils.asRuntimeException(e.getCause());
        } catch (ReflectiveOperationException e) {
          throw new LinkageError("Google's HTTP transport has changed", e);
        }
      }
    };
  }
}
