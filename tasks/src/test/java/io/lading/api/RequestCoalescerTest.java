package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.testing.Waiting;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class RequestCoalescerTest {
  private final RequestCoalescer coalescer = new RequestCoalescer();
  private final AtomicInteger turns = new AtomicInteger();
  private final CompletableFuture<Void> released = new CompletableFuture<>();

  /** Returns once the request waits, and gives the number of the turn that answered it. */
  private CompletableFuture<Integer> ask() {
    CompletableFuture<Integer> answered = new CompletableFuture<>();
    Supplier<ApiResponse> work =
        () -> {
          int turn = turns.incrementAndGet();
          released.join();
          return ApiResponse.problem(400 + turn, "");
        };
    Thread thread =
        new Thread(() -> answered.complete(coalescer.answer("question", work).status() - 400));
    thread.start();
    Waiting.until("it waits", () -> thread.getState() == Thread.State.WAITING || answered.isDone());
    return answered.orTimeout(2, TimeUnit.MINUTES);
  }

  @Test
  void requestsShareOnlyWorkThatBeginsAfterTheyHaveCome() {
    List<CompletableFuture<Integer>> requests = List.of(ask(), ask(), ask(), ask());

    released.complete(null);

    assertThat(requests).map(CompletableFuture::join).containsExactly(1, 2, 2, 2);
    assertThat(ask().join()).isEqualTo(3);
  }

  @Test
  void aFailureIsNotRemembered() {
    assertThatThrownBy(
            () ->
                coalescer.answer(
                    "question",
                    () -> {
                      throw ApiException.notFound("answer");
                    }))
        .isInstanceOf(ApiException.class);

    assertThat(coalescer.answer("question", ApiResponse::nothing).status()).isEqualTo(204);
  }
}
