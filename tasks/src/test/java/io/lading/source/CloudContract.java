package io.lading.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.lading.source.SourceException.SourceErrorKind;
import io.lading.testing.FaultProxy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What every source that is reached over a network must do besides. */
abstract class CloudContract extends RemovalContract {
  private static final String LONG =
      IntStream.range(0, 50_000).mapToObj(Integer::toString).collect(Collectors.joining(","));

  final FaultProxy proxy;
  final Map<String, String> environment = new HashMap<>();

  CloudContract(int serverPort) throws IOException {
    proxy = new FaultProxy(serverPort);
  }

  @Override
  abstract void put(String name, String content);

  /** Stores the bytes with "Content-Encoding: gzip". */
  abstract void putEncoded(String name, byte[] content);

  /** Text that only a request for a listing has. */
  abstract String listing();

  /** Text that only a request for the bytes of the file "a" has. */
  abstract String download();

  /** The store's way to say "slow down". */
  abstract FaultProxy.Fault throttled();

  /** The store's way to say "not you". */
  abstract FaultProxy.Fault denied();

  /** The store's way to say that the condition of a request is not met. */
  abstract FaultProxy.Fault conditionFailed();

  /** Text that only the request has that makes a copy appear. */
  abstract String copying();

  /** Text, in lower case, that makes a request depend on the target's absence. */
  abstract String ifAbsent();

  /** Text, in lower case, that makes a request depend on this version. */
  String ifVersion(SourceFile file) {
    return "if-match: \"" + file.version().toLowerCase(Locale.ROOT) + '"';
  }

  /** The permission or role that an error names when a delete is denied. */
  abstract String deletePermission();

  /** A page without files, whose next page begins at the source's start. */
  abstract FaultProxy.Fault emptyPage();

  /** The location in a bucket that does not exist, whose name is "missing". */
  abstract String missing();

  @Override
  Map<String, String> environment() {
    return environment;
  }

  @AfterEach
  void stopRelay() throws IOException {
    proxy.close();
  }

  @Test
  void throttlingIsWaitedOut() {
    put("a", "x");
    AtomicInteger left = proxy.next(2, listing(), throttled());
    try (FileSource source = open(location())) {
      assertThat(list(source, "")).hasSize(1);
      assertThat(left).hasValue(0);
    }
  }

  @Test
  void anEmptyPageIsNotTheEndOfAListing() {
    put("a", "x");
    AtomicInteger left = proxy.next(2, listing(), emptyPage());
    try (FileSource source = open(location())) {
      assertThat(list(source, "")).hasSize(1);
      assertThat(left).hasValue(0);
    }
  }

  @Test
  void theFoldersOfALongListingAreListedApartAndEachFileComesOnce() {
    List<String> names =
        new ArrayList<>(List.of("a.json", "b/beside.json", "b ü+/x", "c/d/e/deep"));
    IntStream.range(0, 210).forEach(n -> names.add("b/day=" + n / 205 + "/" + n));
    names.forEach(name -> put(name, "x"));
    List<String> listed = new ArrayList<>();
    List<String> requests = new CopyOnWriteArrayList<>();
    proxy.on(
        request -> {
          requests.add(request);
          return FaultProxy.Fault.NONE;
        });

    try (FileSource source = open(location())) {
      ((CloudSource) source)
          .list("b", 200, file -> listed.add(file.path().substring(location().length() + 1)));
    }

    assertThat(listed)
        .containsExactlyInAnyOrderElementsOf(
            names.stream().filter(name -> name.startsWith("b")).toList());
    assertThat(requests).anyMatch(request -> request.contains("delimiter="));
  }

  @Test
  void aListingThatBreaksOnALaterPageFails() {
    put("a", "x");
    AtomicInteger pages = new AtomicInteger();
    proxy.on(request -> pages.getAndIncrement() == 0 ? emptyPage() : denied());
    try (FileSource source = open(location())) {
      assertThatThrownBy(() -> list(source, ""))
          .hasMessageStartingWith("Cannot list " + location() + ": access was denied");
    }
  }

  @Test
  void aMissingBucketIsNamed() {
    try (FileSource source = open(missing())) {
      assertThatThrownBy(() -> list(source, "")).hasMessageEndingWith(" missing does not exist.");
      assertThatThrownBy(source::probe)
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.REFUSED);
    }
  }

  @Test
  void aFileThatMayNotBeReadIsRefused() {
    put("a", "x");
    proxy.next(1, download(), denied());
    try (FileSource source = open(location())) {
      assertThatThrownBy(() -> read(source, list(source, "").get(0)))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.REFUSED)
          .hasMessageContaining("/a: access was denied");
    }
  }

  @Test
  void aCutDownloadGoesOnWhereItStopped() throws IOException {
    put("a", LONG);
    AtomicInteger left = proxy.next(2, download(), FaultProxy.Fault.cutAfter(70_000));
    try (FileSource source = open(location())) {
      assertThat(read(source, list(source, "").get(0))).isEqualTo(LONG);
      assertThat(left).hasValue(0);
    }
  }

  @Test
  void aCutDownloadDoesNotGoOnInAnotherVersion() {
    put("a", "o".repeat(200_000));
    AtomicInteger downloads = new AtomicInteger();
    proxy.on(
        request -> {
          int number = request.contains(download()) ? downloads.incrementAndGet() : 0;
          if (number == 2) {
            put("a", "n".repeat(200_000));
          }
          return number == 1 ? FaultProxy.Fault.cutAfter(70_000) : FaultProxy.Fault.NONE;
        });
    try (FileSource source = open(location())) {
      assertThatThrownBy(() -> read(source, list(source, "").get(0)))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.CHANGED);
    }
  }

  @Test
  void aFileOfManyRangesIsReadWhole() throws IOException {
    String content = LONG.repeat(35);
    put("a", content);
    try (FileSource source = open(location())) {
      assertThat(read(source, list(source, "").get(0)).equals(content)).isTrue();
    }
  }

  @Test
  void anEncodedFileComesAsItIsStored() throws IOException {
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(stored)) {
      gzip.write(LONG.getBytes(UTF_8));
    }
    putEncoded("a", stored.toByteArray());
    try (FileSource source = open(location());
        InputStream in = source.open(list(source, "").get(0))) {
      assertThat(in.readAllBytes()).isEqualTo(stored.toByteArray());
    }
  }

  /**
   * Runs a writer just before the first request with this text. Not every emulator honours
   * conditions, so the proxy refuses the request if it has the condition, as the real store does.
   */
  private AtomicBoolean raceWith(String text, String condition, Runnable writer) {
    AtomicBoolean raced = new AtomicBoolean();
    proxy.on(
        request -> {
          if (!request.contains(text) || raced.getAndSet(true)) {
            return FaultProxy.Fault.NONE;
          }
          writer.run();
          return request.toLowerCase(Locale.ROOT).contains(condition)
              ? conditionFailed()
              : FaultProxy.Fault.NONE;
        });
    return raced;
  }

  @Test
  void aFileReplacedJustBeforeTheDeleteIsKept() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "old");
      raceWith("DELETE /", ifVersion(file), () -> put("in/a", "new"));

      assertThat(source.delete(file)).isFalse();
      assertThat(stored()).containsOnly(entry("in/a", "new"));
    }
  }

  @Test
  void aFileReplacedDuringTheCopyIsKept() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "old");
      raceWith(copying(), "no such condition", () -> put("in/a", "new"));

      assertThat(source.move(file, path("done/a"))).isFalse();
      assertThat(stored()).containsEntry("in/a", "new");
    }
  }

  @Test
  void aTargetThatAppearsJustBeforeTheCopyIsKept() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "ours");
      AtomicBoolean raced = raceWith(copying(), ifAbsent(), () -> put("done/a", "theirs"));

      assertThat(source.move(file, path("done/a"))).isTrue();
      assertThat(raced).isTrue();
      assertThat(stored()).hasSize(2).containsEntry("done/a", "theirs").containsValue("ours");
      assertThat(list(source, "")).isEmpty();
    }
  }

  @Test
  void aConditionThatKeepsFailingEndsInAnError() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "x");
      proxy.next(100, "DELETE /", conditionFailed());

      assertThatThrownBy(() -> source.delete(file))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.UNAVAILABLE)
          .hasMessageStartingWith("Cannot delete " + file.path() + ": the store keeps reporting");
      assertThat(stored()).containsOnly(entry("in/a", "x"));
    }
  }

  @Test
  void aDeniedDeleteNamesThePermission() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", "x");
      proxy.next(1, "DELETE /", denied());

      assertThatThrownBy(() -> source.delete(file))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.REFUSED)
          .hasMessageStartingWith("Cannot delete " + file.path() + ": access was denied")
          .hasMessageContaining(deletePermission());
    }
  }

  @Test
  void aMoveThatFailsAtEachStepIsFinishedByARepeat() throws IOException {
    try (FileSource source = openInbox()) {
      SourceFile file = deliver(source, "a", LONG);

      proxy.next(1, copying(), denied());
      assertThatThrownBy(() -> source.move(file, path("done/a")))
          .hasMessageStartingWith(
              "Cannot move %s to %s: access was denied", file.path(), path("done/a"));
      assertThat(stored()).containsOnly(entry("in/a", LONG));

      proxy.next(1, "DELETE /", denied());
      assertThatThrownBy(() -> source.move(file, path("done/a")))
          .hasMessageContaining(deletePermission());
      assertThat(stored()).containsOnly(entry("in/a", LONG), entry("done/a", LONG));

      assertThat(source.move(file, path("done/a"))).isTrue();
      assertThat(stored()).containsOnly(entry("done/a", LONG));
    }
  }

  @Test
  void aLargeFileThatDiffersOnlyAtItsEndIsMovedWhole() throws IOException {
    String content = LONG.repeat(35);
    put("done/a", content + "1");
    try (FileSource source = openInbox()) {
      assertThat(source.move(deliver(source, "a", content + "2"), path("done/a"))).isTrue();

      assertThat(list(source, "")).isEmpty();
      assertThat(stored().values().stream().map(text -> text.replace(content, "")))
          .containsExactlyInAnyOrder("1", "2");
    }
  }

  @Test
  void anEncodedFileIsMovedAsItIsStored() throws IOException {
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(stored)) {
      gzip.write(LONG.getBytes(UTF_8));
    }
    putEncoded("in/a", stored.toByteArray());
    try (FileSource source = openInbox();
        FileSource done = open(path("done"))) {
      assertThat(source.move(list(source, "").get(0), path("done/a"))).isTrue();

      try (InputStream in = done.open(list(done, "").get(0))) {
        assertThat(in.readAllBytes()).isEqualTo(stored.toByteArray());
      }
    }
  }
}
