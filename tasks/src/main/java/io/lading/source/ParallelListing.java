package io.lading.source;

import io.lading.SpareCores;
import io.lading.source.CloudBucket.Entry;
import io.lading.source.CloudBucket.Page;
import io.lading.source.CloudBucket.PageRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;

/**
 * Lists a prefix of a bucket. A store gives a prefix's pages only one after another, so the folders
 * of a long listing are listed side by side. The objects are handed over on the caller's thread, in
 * an order that does not depend on timing.
 */
final class ParallelListing {
  private static final int REQUESTS_AT_ONCE = 16;

  /** Each folder costs a request, so a prefix is split only if its folders seem to be large. */
  private static final int LEAST_OBJECTS_PER_FOLDER = 100;

  /** That is a guess from the first page. This limits the requests that wrong guesses can add. */
  private static final int MOST_FOLDERS = 2000;

  /**
   * @param folders the prefix's own objects and its folders, if it is to be split
   */
  private record Answer(PageRequest request, Page page, Optional<Page> folders) {}

  private final Function<PageRequest, Page> store;
  private final Deque<PageRequest> waiting = new ArrayDeque<>();
  private final AtomicInteger foldersLeft = new AtomicInteger(MOST_FOLDERS);

  private ParallelListing(Function<PageRequest, Page> store) {
    this.store = store;
  }

  static void list(Function<PageRequest, Page> store, PageRequest first, Consumer<Entry> objects) {
    ExecutorService threads =
        Executors.newCachedThreadPool(
            BasicThreadFactory.builder().namingPattern("lading-listing-%d").daemon(true).build());
    try {
      new ParallelListing(store).run(first, objects, threads);
    } finally {
      threads.shutdown();
    }
  }

  private void run(PageRequest first, Consumer<Entry> objects, ExecutorService threads) {
    Deque<CompletableFuture<Answer>> asked = new ArrayDeque<>();
    Answer answer = ask(first);
    while (true) {
      // The caller may stop the listing here, and should not pay for a further page.
      follow(answer).entries().forEach(objects);
      while (asked.size() < REQUESTS_AT_ONCE && !waiting.isEmpty()) {
        PageRequest request = waiting.remove();
        asked.add(CompletableFuture.supplyAsync(() -> ask(request), threads));
      }
      if (asked.isEmpty()) {
        return;
      }
      answer = SpareCores.await(asked.remove());
    }
  }

  /** Queues the requests that an answer calls for, and returns the page whose objects count. */
  private Page follow(Answer answer) {
    Optional<Page> split =
        answer.folders.filter(level -> level.folders().size() <= foldersLeft.get());
    if (split.isEmpty()) {
      answer.page.next().map(answer.request::continuedAt).ifPresent(waiting::addFirst);
      return answer.page;
    }
    foldersLeft.addAndGet(-split.get().folders().size());
    split
        .get()
        .folders()
        .forEach(folder -> waiting.add(PageRequest.first(folder, answer.request.limit())));
    return split.get();
  }

  private Answer ask(PageRequest request) {
    Page page = store.apply(request);
    boolean splits =
        request.token().isEmpty()
            && page.next().isPresent()
            && foldersLeft.get() > 0
            && hasLargeFolders(request.prefix(), page);
    return new Answer(request, page, splits ? oneLevel(request) : Optional.empty());
  }

  private static boolean hasLargeFolders(String prefix, Page page) {
    long names =
        page.entries().stream()
            .map(Entry::key)
            .map(key -> key.substring(0, (key + "/").indexOf('/', prefix.length())))
            .distinct()
            .count();
    return names > 0 && names * LEAST_OBJECTS_PER_FOLDER <= page.entries().size();
  }

  /** Empty unless the store gives the whole level in one page. */
  private Optional<Page> oneLevel(PageRequest request) {
    try {
      return Optional.of(store.apply(request.ofOneLevel()))
          .filter(level -> level.next().isEmpty() && !level.folders().isEmpty())
          .filter(level -> level.folders().stream().allMatch(folder -> isBelow(request, folder)));
    } catch (SourceException refused) {
      // A policy or a store may not allow a delimiter. Any other fault shows on the next page.
      return Optional.empty();
    }
  }

  private static boolean isBelow(PageRequest request, String folder) {
    return folder.length() > request.prefix().length() && folder.endsWith("/");
  }
}
