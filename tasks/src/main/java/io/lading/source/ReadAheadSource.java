package io.lading.source;

import io.lading.LadingException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * A view of a remote source that downloads small files before they are opened, so that the waits
 * for the store overlap. For one thread. Closing it leaves the source open.
 */
public final class ReadAheadSource implements FileSource {
  /** Beside the time that a larger file takes to read, the wait for its first byte is nothing. */
  private static final long LARGEST = 4_000_000;

  private static final int MOST_FILES = 16;

  private final FileSource source;
  private final Executor threads;
  private final long budget;
  private final Deque<SourceFile> expected = new ArrayDeque<>();
  private final Map<SourceFile, FutureTask<Optional<byte[]>>> downloads = new LinkedHashMap<>();
  private long bytes;

  /**
   * @param budget the bytes that it may hold at a time
   */
  public ReadAheadSource(FileSource source, Executor threads, long budget) {
    this.source = source;
    this.threads = threads;
    this.budget = budget;
  }

  /** These are going to be opened, in this order. Those expected earlier no longer are. */
  public void expect(List<SourceFile> files) {
    close();
    files.stream().filter(file -> file.size() <= Math.min(LARGEST, budget)).forEach(expected::add);
    topUp();
  }

  private void topUp() {
    while (!expected.isEmpty()
        && downloads.size() < MOST_FILES
        && bytes + expected.element().size() <= budget) {
      SourceFile file = expected.remove();
      FutureTask<Optional<byte[]>> download = new FutureTask<>(() -> download(file));
      downloads.put(file, download);
      bytes += file.size();
      threads.execute(download);
    }
  }

  /**
   * Empty in an outage. That may be over when the file is opened, and the file would get the blame.
   */
  private Optional<byte[]> download(SourceFile file) {
    try (InputStream content = source.open(file)) {
      return Optional.of(content.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (SourceException e) {
      if (e.kind() == SourceException.SourceErrorKind.ARCHIVED) {
        throw e;
      }
      try {
        source.probe();
      } catch (SourceException outage) {
        return Optional.empty();
      }
      throw e;
    }
  }

  @Override
  public InputStream open(SourceFile file) {
    FutureTask<Optional<byte[]>> download = downloads.remove(file);
    if (download == null) {
      return source.open(file);
    }
    bytes -= file.size();
    // If no thread has begun it, this one does.
    download.run();
    try {
      return download
          .get()
          .<InputStream>map(ByteArrayInputStream::new)
          .orElseGet(() -> source.open(file));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LadingException("Interrupted while reading " + file.path(), e);
    } catch (ExecutionException e) {
      throw ExceptionUtils.asRuntimeException(e.getCause());
    } finally {
      topUp();
    }
  }

  @Override
  public void list(String prefix, Consumer<SourceFile> files) {
    source.list(prefix, files);
  }

  @Override
  public Optional<SourceFile> find(String path) {
    return source.find(path);
  }

  @Override
  public boolean delete(SourceFile file) {
    return source.delete(file);
  }

  @Override
  public boolean move(SourceFile file, String target) {
    return source.move(file, target);
  }

  @Override
  public void probe() {
    source.probe();
  }

  @Override
  public void close() {
    downloads.values().forEach(download -> download.cancel(false));
    downloads.clear();
    expected.clear();
    bytes = 0;
  }
}
