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
    SharedAnswer turn;
    boolean leads;
    synchronized (this) {
      turn = next.get(question);
      if (turn == null) {
        turn = new SharedAnswer();
        begin(question, turn);
      }
      leads = !turn.taken;
      turn.taken = true;
    }
    if (leads) {
      lead(question, turn, work);
    }
    try {
      return turn.reply.join();
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }

  private void lead(String question, SharedAnswer turn, Supplier<ApiResponse> work) {
    turn.begins.join();
    try {
      turn.reply.complete(work.get());
    } catch (RuntimeException | Error e) {
      turn.reply.completeExceptionally(e);
    }
    synchronized (this) {
      SharedAnswer following = requireNonNull(next.remove(question));
      if (following.taken) {
        begin(question, following);
      }
    }
  }

  private void begin(String question, SharedAnswer turn) {
    next.put(question, new SharedAnswer());
    turn.begins.complete(null);
  }
}
