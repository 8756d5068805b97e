package io.lading.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.source.CloudBucket.Entry;
import io.lading.source.CloudBucket.Page;
import io.lading.source.CloudBucket.PageRequest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.function.Failable;
import org.junit.jupiter.api.Test;

/** Which requests a listing makes. {@link CloudContract} runs it against each kind of store. */
class ParallelListingTest {
  private final TreeSet<String> keys = new TreeSet<>();
  private final List<PageRequest> requests = new CopyOnWriteArrayList<>();

  private void put(int count, IntFunction<String> key) {
    IntStream.range(0, count).mapToObj(key).forEach(keys::add);
  }

  private Page page(PageRequest request) {
    int from = request.prefix().length();
    List<String> names =
        keys.tailSet(request.prefix()).stream()
            .takeWhile(key -> key.startsWith(request.prefix()))
            .map(
                key ->
                    request.oneLevel() && key.indexOf('/', from) >= 0
                        ? key.substring(0, key.indexOf('/', from) + 1)
                        : key)
            .distinct()
            .filter(name -> name.compareTo(request.token().orElse("")) > 0)
            .limit(request.limit() + 1L)
            .toList();
    List<String> given = names.subList(0, Math.min(names.size(), request.limit()));
    return Page.of(
        given.stream()
            .filter(keys::contains)
            .map(key -> new Entry(key, 1, Instant.EPOCH, "v"))
            .toList(),
        given.stream().filter(name -> !keys.contains(name)).toList(),
        names.size() > given.size() ? given.get(given.size() - 1) : null);
  }

  private void listEveryKeyOnce(Consumer<PageRequest> beforeAnswer) {
    List<String> listed = new ArrayList<>();
    ParallelListing.list(
        request -> {
          requests.add(request);
          beforeAnswer.accept(request);
          return page(request);
        },
        PageRequest.first("in/", 1000),
        entry -> listed.add(entry.key()));
    assertThat(listed.stream().sorted().toList()).isEqualTo(List.copyOf(keys));
  }

  @Test
  void largeFoldersAreListedAtTheSameTimeAtAnyDepth() {
    put(12_000, n -> "in/logs/account/day=" + n % 8 + "/" + n);
    keys.addAll(List.of("in/readme", "in/logs/account/_SUCCESS"));
    CyclicBarrier allEight = new CyclicBarrier(8);

    listEveryKeyOnce(
        request -> {
          if (request.prefix().contains("day=") && request.token().isEmpty()) {
            Failable.run(() -> allEight.await(30, TimeUnit.SECONDS));
          }
        });

    assertThat(requests).hasSize(3 * 2 + 8 * 2);
  }

  @Test
  void oneFolderOrManySmallOnesCostNoFurtherRequest() {
    put(2500, n -> "in/" + n);
    put(2500, n -> "in/" + n / 5 + "/" + n);

    listEveryKeyOnce(request -> {});

    assertThat(requests).hasSize(5);
  }

  @Test
  void smallFoldersBehindLargeOnesAddALimitedNumberOfRequests() {
    put(5 * 1000, n -> "in/" + n % 5 + "/a/" + n);
    put(5 * 900, n -> "in/" + n % 5 + "/b" + n + "/only");

    listEveryKeyOnce(request -> {});

    assertThat(requests).hasSizeBetween(1800, 2030);
  }

  @Test
  void aStoreThatRefusesADelimiterIsListedPageByPage() {
    put(3000, n -> "in/" + n % 2 + "/" + n);

    listEveryKeyOnce(request -> failIf(request.oneLevel()));

    assertThat(requests).hasSize(4);
  }

  @Test
  void aFolderThatCannotBeListedFailsTheListing() {
    put(3000, n -> "in/" + n % 2 + "/" + n);

    assertThatThrownBy(() -> listEveryKeyOnce(request -> failIf(request.prefix().equals("in/1/"))))
        .isInstanceOf(SourceException.class);
  }

  private static void failIf(boolean fails) {
    if (fails) {
      throw new SourceException(SourceException.SourceErrorKind.REFUSED, "access was denied", null);
    }
  }
}
