package io.lading.source;

import io.lading.source.SourceException.SourceErrorKind;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;

/** A prefix or one object in a {@link CloudBucket}. */
public final class CloudSource implements FileSource {
  /** Azure's largest page. The other stores cut it to their own. */
  private static final int PAGE = 5000;

  private static final int MAX_RESUMES = 3;

  private final SourcePath source;
  private final CloudBucket bucket;
  private final String bucketUrl;
  private final String folder;

  public CloudSource(SourcePath source, CloudBucket bucket) {
    this.source = source;
    this.bucket = bucket;
    this.bucketUrl = source.root();
    this.folder = key(source.prefix());
  }

  @Override
  public void list(String prefix, Consumer<SourceFile> files) {
    list(prefix, PAGE, files);
  }

  void list(String prefix, int pageSize, Consumer<SourceFile> files) {
    AtomicBoolean empty = new AtomicBoolean(true);
    ParallelListing.list(
        this::page,
        CloudBucket.PageRequest.first(folder + prefix, pageSize),
        entry -> {
          empty.set(false);
          // A key that ends in a slash stands for a folder.
          if (!entry.key().endsWith("/")) {
            files.accept(file(entry));
          }
        });
    if (empty.get() && prefix.isEmpty() && !source.key().isEmpty()) {
      findSingle().ifPresent(files);
    }
  }

  private CloudBucket.Page page(CloudBucket.PageRequest request) {
    return attempt("Cannot list " + source, () -> bucket.list(request));
  }

  private Optional<SourceFile> findSingle() {
    try {
      return find(source.toString());
    } catch (SourceException e) {
      // A policy for "prefix/*" refuses to say whether "prefix" itself is an object.
      if (e.kind() == SourceErrorKind.REFUSED) {
        return Optional.empty();
      }
      throw e;
    }
  }

  @Override
  public Optional<SourceFile> find(String path) {
    return attempt("Cannot read " + path, () -> bucket.find(key(path))).map(this::file);
  }

  @Override
  public InputStream open(SourceFile file) {
    return new Download(file);
  }

  @Override
  public boolean delete(SourceFile file) {
    return new CloudFileRemover(bucket, bucketUrl).remove(RemovalRequest.delete(source, file));
  }

  @Override
  public boolean move(SourceFile file, String target) {
    return new CloudFileRemover(bucket, bucketUrl)
        .remove(RemovalRequest.move(source, file, target));
  }

  @Override
  public void probe() {
    page(CloudBucket.PageRequest.first(folder, 1));
  }

  @Override
  public void close() {
    bucket.close();
  }

  private String key(String path) {
    return path.substring(bucketUrl.length());
  }

  private SourceFile file(CloudBucket.Entry entry) {
    return new SourceFile(
        bucketUrl + entry.key(), entry.size(), entry.modified(), entry.version(), entry.archived());
  }

  private <T> T attempt(String what, Callable<T> call) {
    try {
      return call.call();
    } catch (Exception e) {
      throw SourceException.of(what, explain(e), e);
    }
  }

  private CloudBucket.Cause explain(Exception failure) {
    return failure instanceof SourceException own
        ? new CloudBucket.Cause(own.kind(), String.valueOf(own.getMessage()))
        : bucket.explain(failure);
  }

  /** An object's bytes. After a cut connection, it asks for the rest of the same version. */
  private final class Download extends InputStream {
    private final SourceFile file;
    private InputStream body;
    private long position;
    private int resumes;

    Download(SourceFile file) {
      this.file = file;
      this.body = rest();
    }

    private InputStream rest() {
      try {
        return bucket.read(
            new CloudBucket.Entry(key(file.path()), file.size(), file.modified(), file.version()),
            position);
      } catch (IOException | RuntimeException e) {
        throw failure(e);
      }
    }

    private SourceException failure(Exception e) {
      CloudBucket.Cause cause = explain(e);
      return switch (cause.kind()) {
        // Google says "not found" of an overwritten version, and Azure "changed" of a deleted one.
        case CHANGED, VANISHED ->
            find(file.path()).isPresent()
                ? SourceException.changed(file)
                : SourceException.vanished();
        case ARCHIVED ->
            new SourceException(
                SourceErrorKind.ARCHIVED,
                "It lies in cold storage. Restore it, and the next run loads it.",
                e);
        case REFUSED, UNAVAILABLE -> SourceException.of("Cannot read " + file.path(), cause, e);
      };
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
      while (true) {
        try {
          int count = body.read(buffer, offset, length);
          position += Math.max(count, 0);
          if (position > file.size() || (count < 0 && position < file.size())) {
            throw new IOException(
                "the store sent %s bytes of a file of %s".formatted(position, file.size()));
          }
          return count;
        } catch (IOException | RuntimeException e) {
          IOUtils.closeQuietly(body);
          SourceException failure = failure(e);
          if (failure.kind() != SourceErrorKind.UNAVAILABLE
              || ++resumes > MAX_RESUMES
              || position >= file.size()) {
            throw failure;
          }
          body = rest();
        }
      }
    }

    @Override
    public void close() {
      IOUtils.closeQuietly(body);
    }
  }
}
