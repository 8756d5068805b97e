package io.lading.source;

import io.lading.LadingException;
import io.lading.spec.source.SourcePath;
import io.lading.usage.RequestKind;
import io.lading.usage.UsageMeter;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.EnumSet;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A folder or a file on the local disk. */
public final class LocalSource implements FileSource {
  private static final Pattern HIDDEN =
      Pattern.compile(
          "(^|/)(\\.(?!hoodie$|hoodie/hoodie\\.properties$)|(_temporary|_spark_metadata)(/|$))");

  private final SourcePath source;
  private final Path root;

  private final boolean followLinks;

  private final Optional<Path> archive;

  public LocalSource(SourcePath source, boolean followLinks) {
    this(source, followLinks, Optional.empty());
  }

  /**
   * A source whose files are moved after loading.
   *
   * @param archive the folder that they are moved to, which no link brings back into the listing
   */
  public LocalSource(SourcePath source, boolean followLinks, Optional<SourcePath> archive) {
    this.archive = archive.map(folder -> Path.of(folder.key()));
    this.followLinks = followLinks;
    this.source = source;
    this.root = Path.of(source.key());
  }

  @Override
  public void list(String prefix, Consumer<SourceFile> files) {
    UsageMeter.count(RequestKind.LIST);
    probe();
    if (!Files.isDirectory(root)) {
      find(source.key())
          .filter(file -> source.relative(file.path()).startsWith(prefix))
          .ifPresent(files);
      return;
    }
    Path start = root.resolve(prefix.substring(0, prefix.lastIndexOf('/') + 1));
    try {
      Files.walkFileTree(
          start,
          EnumSet.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new FolderWalk(prefix, files));
    } catch (IOException e) {
      throw unavailable("Cannot list " + source, e);
    }
  }

  @Override
  public Optional<SourceFile> find(String path) {
    try {
      BasicFileAttributes attributes =
          Files.readAttributes(Path.of(path), BasicFileAttributes.class);
      return attributes.isRegularFile() && !escapes(Path.of(path))
          ? Optional.of(file(path, attributes))
          : Optional.empty();
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      if (isBelowFile(Path.of(path))) {
        return Optional.empty();
      }
      throw unavailable("Cannot read " + path, e);
    }
  }

  /** Whether a file has taken the name of one of its folders. */
  private static boolean isBelowFile(Path path) {
    Path folder = path.getParent();
    return folder != null && (Files.isRegularFile(folder) || isBelowFile(folder));
  }

  @Override
  public InputStream open(SourceFile file) {
    UsageMeter.count(RequestKind.GET);
    try {
      checkVersion(file);
      return new Pinned(file, Files.newInputStream(Path.of(file.path())));
    } catch (NoSuchFileException e) {
      throw SourceException.vanished();
    } catch (IOException e) {
      throw unavailable("Cannot read " + file.path(), e);
    }
  }

  @Override
  public boolean delete(SourceFile file) {
    return new LocalFileRemover(this, RemovalRequest.delete(source, file)).remove();
  }

  @Override
  public boolean move(SourceFile file, String target) {
    return new LocalFileRemover(this, RemovalRequest.move(source, file, target)).remove();
  }

  @Override
  public void probe() {
    if (!Files.exists(root)) {
      throw new SourceException(
          SourceException.SourceErrorKind.UNAVAILABLE,
          "Cannot list %s: there is no such file or folder.".formatted(source),
          null);
    }
  }

  @Override
  public void close() {}

  /** Whether a link, which may be newer than the spec, leads where the spec may not read. */
  private boolean escapes(Path path) throws IOException {
    return !followLinks && !path.toRealPath().startsWith(root);
  }

  /**
   * Such folders, .git for one, can be huge. Hudi's is walked, since it shows what its parent is.
   */
  private boolean isHidden(Path path) {
    return HIDDEN.matcher(root.relativize(path).toString()).find();
  }

  private void checkVersion(SourceFile file) {
    if (!find(file.path())
        .orElseThrow(SourceException::vanished)
        .version()
        .equals(file.version())) {
      throw SourceException.changed(file);
    }
  }

  static SourceFile file(String path, BasicFileAttributes attributes) {
    FileTime time = attributes.lastModifiedTime();
    return new SourceFile(
        path,
        attributes.size(),
        time.toInstant(),
        attributes.size() + "-" + time.to(TimeUnit.NANOSECONDS));
  }

  private static SourceException unavailable(String what, IOException e) {
    String why =
        e instanceof AccessDeniedException denied
            ? "no permission for " + denied.getFile()
            : LadingException.reason(e);
    return new SourceException(
        e instanceof AccessDeniedException
            ? SourceException.SourceErrorKind.REFUSED
            : SourceException.SourceErrorKind.UNAVAILABLE,
        what + ": " + why + ".",
        e);
  }

  private final class FolderWalk extends SimpleFileVisitor<Path> {
    private final String prefix;
    private final Consumer<SourceFile> files;

    FolderWalk(String prefix, Consumer<SourceFile> files) {
      this.prefix = prefix;
      this.files = files;
    }

    @Override
    public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes)
        throws IOException {
      String relative = root.relativize(folder) + "/";
      boolean wanted =
          folder.equals(root)
              || ((relative.startsWith(prefix) || prefix.startsWith(relative))
                  && !isHidden(folder)
                  && !isUnwantedLink(folder));
      return wanted && !escapes(folder) ? FileVisitResult.CONTINUE : FileVisitResult.SKIP_SUBTREE;
    }

    @Override
    public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) throws IOException {
      String relative = source.relative(path.toString());
      if (attributes.isRegularFile() && relative.startsWith(prefix) && !isUnwantedLink(path)) {
        files.accept(file(path.toString(), attributes));
      }
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFileFailed(Path path, IOException e) throws IOException {
      if (e instanceof NoSuchFileException
          || e instanceof FileSystemLoopException
          || isHidden(path)) {
        return FileVisitResult.CONTINUE;
      }
      throw e;
    }

    /**
     * One that escapes or leads to moved files, or one such as "latest", to something that is
     * listed under its own name anyway.
     */
    private boolean isUnwantedLink(Path path) throws IOException {
      if (!Files.isSymbolicLink(path)) {
        return false;
      }
      Path target = path.toRealPath();
      return target.startsWith(root)
          ? !isHidden(target)
          : !followLinks
              || archive
                  .filter(folder -> target.startsWith(folder) || folder.startsWith(target))
                  .isPresent();
    }
  }

  /** A disk cannot pin a version, so the end of the file counts only if it is still the same. */
  private final class Pinned extends FilterInputStream {
    private final SourceFile file;

    Pinned(SourceFile file, InputStream in) {
      super(in);
      this.file = file;
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
      try {
        int count = in.read(buffer, offset, length);
        if (count < 0) {
          checkVersion(file);
        }
        return count;
      } catch (IOException e) {
        throw unavailable("Cannot read " + file.path(), e);
      }
    }
  }
}
