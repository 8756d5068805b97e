package io.lading.api;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Lets identical requests share one response, so that many viewers put little more load on the
 * ledger than one. No response is stale: a request shares only work that starts after it has
 * arrived.
 */
final class RequestCoalescer {
  /** For each question that is being answered, the turn that comes next. */
  private final Map<String, SharedAnswer> next = new HashMap<>();

  private static final class SharedAnswer {
    final CompletableFuture<Void> begins = new CompletableFuture<>();
    final CompletableFuture<ApiResponse> reply = new CompletableFuture<>();
    boolean taken;
  }

  ApiResponse answer(String question, Supplier<ApiResponse> work) {
    SharedAnswer shared;
    boolean leads;
    synchronized (this) {
      shared = next.get(question);
      if (shared == null) {
        shared = new SharedAnswer();
        begin(question, shared);
      }
      leads = !shared.taken;
      shared.taken = true;
    }
    if (leads) {
      lead(question, shared, work);
    }
    try {
      return shared.reply.join();
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }

  private void lead(String question, SharedAnswer shared, Supplier<ApiResponse> work) {
    shared.begins.join();
    try {
      shared.reply.complete(work.get());
    } catch (RuntimeException | Error e) {
      shared.reply.completeExceptionally(e);
    }
    synchronized (this) {
      SharedAnswer following = requireNonNull(next.remove(question));
      if (following.taken) {
        begin(question, following);
      }
    }
  }

  private void begin(String question, SharedAnswer shared) {
    next.put(question, new SharedAnswer());
    shared.begins.complete(null);
  }
}
