package io.lading.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadAheadSourceTest {
  @TempDir Path folder;

  private final List<Runnable> started = new ArrayList<>();

  private List<SourceFile> files(FileSource source, String... contents) throws IOException {
    List<SourceFile> files = new ArrayList<>();
    for (String content : contents) {
      files.add(
          source
              .find(Files.writeString(folder.resolve(content), content).toString())
              .orElseThrow());
    }
    return files;
  }

  @Test
  void downloadsBeginEarlyAndStayWithinTheBudget() throws IOException {
    FileSource source = new LocalSource(SourcePath.of(folder.toString()), true);
    List<SourceFile> files = files(source, "aaaa", "too large to hold", "bbbb", "cccc");
    ReadAheadSource ahead = new ReadAheadSource(source, started::add, 10);

    ahead.expect(files);
    assertThat(started).hasSize(2);
    started.get(0).run();
    Files.delete(folder.resolve("aaaa"));

    assertThat(ahead.open(files.get(0))).hasContent("aaaa");
    assertThat(started).hasSize(3);
    assertThat(ahead.open(files.get(1))).hasContent("too large to hold");
    assertThat(ahead.open(files.get(2))).hasContent("bbbb");
  }

  @Test
  void aFailedDownloadFailsOnlyItsOwnFile() throws IOException {
    FileSource source = new LocalSource(SourcePath.of(folder.toString()), true);
    List<SourceFile> files = files(source, "gone", "kept");
    Files.delete(folder.resolve("gone"));
    ReadAheadSource ahead = new ReadAheadSource(source, Runnable::run, 10);

    ahead.expect(files);

    assertThatThrownBy(() -> ahead.open(files.get(0)))
        .isInstanceOfSatisfying(
            SourceException.class,
            e -> assertThat(e.kind()).isEqualTo(SourceException.SourceErrorKind.VANISHED));
    assertThat(ahead.open(files.get(1))).hasContent("kept");
  }
}
