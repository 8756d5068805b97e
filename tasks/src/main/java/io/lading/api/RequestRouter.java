package io.lading.api;

import io.lading.IngestionStateException;
import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.SpecException;
import io.lading.access.NotAllowedException;
import io.lading.ledger.access.AccessRole;
import io.lading.ledger.access.TokenStore;
import io.lading.ledger.db.LedgerException;
import io.lading.runtime.ProgressListener;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;

/** Checks a request's token, finds its route, and turns every failure into an error response. */
final class RequestRouter implements Request.Handler {
  /** Fewer than the pool's connections, so that health checks and changes always find one. */
  private static final int READERS = ProcessCapacity.ofThisProcess().ledgerConnections() - 2;

  private static final long SECONDS_IN_LINE = 10;
  private static final Map<String, String> HEADERS =
      Map.of(
          "Cache-Control", "no-store",
          "X-Content-Type-Options", "nosniff",
          "Referrer-Policy", "no-referrer",
          // The browser itself refuses to fetch from elsewhere, and to turn text into markup.
          "Content-Security-Policy",
              "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'");

  private final List<ApiRoute> routes;
  private final ApiTokens tokens;
  private final TokenStore namedTokens;
  private final ProgressListener log;
  private final RequestCoalescer coalescer = new RequestCoalescer();
  private final Semaphore readers = new Semaphore(READERS, true);

  RequestRouter(
      List<ApiRoute> routes, ApiTokens tokens, TokenStore namedTokens, ProgressListener log) {
    this.namedTokens = namedTokens;
    this.routes = routes;
    this.tokens = tokens;
    this.log = log;
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) {
    ApiResponse reply;
    try {
      reply = answer(request);
    } catch (RuntimeException e) {
      reply = failure(request, e);
    }
    return send(reply, response, callback);
  }

  /** For the requests that Jetty refuses by itself, such as one with a malformed address. */
  static boolean refuse(Request request, Response response, Callback callback) {
    int status = response.getStatus();
    return send(
        ApiResponse.problem(
            status,
            status < 500
                ? String.valueOf(request.getAttribute(ErrorHandler.ERROR_MESSAGE))
                : "The server failed."),
        response,
        callback);
  }

  private ApiResponse answer(Request request) {
    String path = Request.getPathInContext(request);
    String method = request.getMethod().equals("HEAD") ? "GET" : request.getMethod();
    List<ApiRoute> here = routes.stream().filter(route -> route.path().matches(path)).toList();
    Optional<ApiRoute> found =
        here.stream().filter(route -> route.method().equals(method)).findFirst();
    Optional<ApiCaller> caller =
        found.filter(ApiRoute::open).isPresent()
            ? Optional.of(ApiCaller.ANYBODY)
            : tokens.callerOf(request.getHeaders().get(HttpHeader.AUTHORIZATION), namedTokens);
    if (caller.isEmpty()) {
      return ApiResponse.problem(
              401,
              "Send a token that has not expired or been revoked, in the header Authorization: Bearer TOKEN.")
          .with("WWW-Authenticate", "Bearer");
    } else if (here.isEmpty()) {
      throw ApiException.notFound("such route. See " + ApiRoute.API + "/openapi.json");
    } else if (found.isEmpty()) {
      String allowed = here.stream().map(ApiRoute::method).collect(Collectors.joining(", "));
      return ApiResponse.problem(405, "This address takes " + allowed + ".").with("Allow", allowed);
    } else if (!caller.get().role().includes(found.get().role())) {
      throw new ApiException(
          403,
          (caller.get().role() == AccessRole.VIEWER ? "This token may only read. " : "")
              + "This request needs a token with the role %s.".formatted(found.get().role()));
    }
    Supplier<ApiResponse> work =
        () -> found.get().answer().apply(new ApiRequest(request, found.get(), caller.get()));
    if (method.equals("GET")) {
      return coalescer.answer(
          caller.get().name() + " " + request.getHttpURI().getPathQuery(),
          found.get().open() ? work : () -> inTurn(work));
    }
    ApiResponse reply = work.get();
    log.event("%s %s by %s: %s".formatted(method, path, caller.get().name(), reply.status()));
    return reply;
  }

  /** The pool lets latecomers go first, which makes a few reads wait for very long. */
  private ApiResponse inTurn(Supplier<ApiResponse> read) {
    try {
      if (!readers.tryAcquire(SECONDS_IN_LINE, TimeUnit.SECONDS)) {
        throw new ApiException(
            503, "The ledger is too slow for so many requests. Try again later.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ApiException(503, "The server is stopping.");
    }
    try {
      return read.get();
    } finally {
      readers.release();
    }
  }

  private ApiResponse failure(Request request, RuntimeException e) {
    String reason = LadingException.reason(e);
    if (e instanceof ApiException problem) {
      return ApiResponse.problem(problem.status(), reason);
    } else if (e instanceof NotAllowedException) {
      return ApiResponse.problem(403, reason);
    } else if (e instanceof SpecException) {
      return ApiResponse.problem(e instanceof IngestionStateException ? 409 : 400, reason);
    } else if (e instanceof HttpException refused) {
      return ApiResponse.problem(refused.getCode(), reason);
    }
    log.warning(
        "%s %s failed: %s"
            .formatted(
                request.getMethod(),
                Request.getPathInContext(request),
                e instanceof LadingException ? reason : e));
    return e instanceof LedgerException
        // Its message names the database.
        ? ApiResponse.problem(
            503, "The ledger's database does not answer. The server's log says why.")
        : e instanceof LadingException
            ? ApiResponse.problem(502, reason)
            : ApiResponse.problem(500, "Unexpected failure. The server's log says more.");
  }

  private static boolean send(ApiResponse reply, Response response, Callback callback) {
    response.setStatus(reply.status());
    HEADERS.forEach(response.getHeaders()::put);
    reply.headers().forEach(response.getHeaders()::put);
    if (!reply.type().isEmpty()) {
      response.getHeaders().put(HttpHeader.CONTENT_TYPE, reply.type());
    }
    response.write(true, reply.body().slice(), callback);
    return true;
  }
}
