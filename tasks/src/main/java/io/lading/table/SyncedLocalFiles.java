package io.lading.table;

import io.lading.usage.RequestKind;
import io.lading.usage.UsageMeter;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import org.apache.iceberg.exceptions.AlreadyExistsException;
import org.apache.iceberg.io.FileInfo;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.io.PositionOutputStream;
import org.apache.iceberg.io.SeekableInputStream;

/**
 * Reads and writes a warehouse's files on the local disk. A file that has been closed survives a
 * power cut.
 */
final class SyncedLocalFiles {
  private SyncedLocalFiles() {}

  static boolean isLocal(String location) {
    return location.startsWith("/") || location.startsWith("file:");
  }

  static InputFile input(String location) {
    return new LocalInputFile(location);
  }

  static OutputFile output(String location) {
    return new SyncedOutputFile(location);
  }

  static void delete(String location) {
    UsageMeter.count(RequestKind.DELETE);
    try {
      Files.deleteIfExists(path(location));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void rename(String from, String to) throws IOException {
    Files.move(path(from), path(to), StandardCopyOption.ATOMIC_MOVE);
    syncFolderOf(path(to));
  }

  static List<FileInfo> list(String folder) {
    UsageMeter.count(RequestKind.LIST);
    Path root = path(folder);
    if (!Files.isDirectory(root)) {
      return List.of();
    }
    // Not Files.walk, which fails if another process deletes a file meanwhile.
    List<FileInfo> files = new ArrayList<>();
    try {
      Files.walkFileTree(
          root,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (Files.isRegularFile(file)) {
                files.add(
                    new FileInfo(
                        folder.replaceFirst("/*$", "/") + root.relativize(file),
                        attributes.size(),
                        attributes.lastModifiedTime().toMillis()));
              }
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
              return e instanceof NoSuchFileException
                  ? FileVisitResult.CONTINUE
                  : super.visitFileFailed(file, e);
            }
          });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }

  private static Path path(String location) {
    return Path.of(location.replaceFirst("^file:/+", "/"));
  }

  /** Iceberg's own, but under the location as the table spells it, which delete files refer to. */
  private record LocalInputFile(String location) implements InputFile {
    @Override
    public long getLength() {
      return file().getLength();
    }

    @Override
    public SeekableInputStream newStream() {
      UsageMeter.count(RequestKind.GET);
      return file().newStream();
    }

    @Override
    public boolean exists() {
      UsageMeter.count(RequestKind.HEAD);
      return file().exists();
    }

    private InputFile file() {
      return org.apache.iceberg.Files.localInput(path(location).toFile());
    }
  }

  private record SyncedOutputFile(String location) implements OutputFile {
    @Override
    public PositionOutputStream create() {
      return open(StandardOpenOption.CREATE_NEW);
    }

    @Override
    public PositionOutputStream createOrOverwrite() {
      return open(StandardOpenOption.CREATE);
    }

    private PositionOutputStream open(StandardOpenOption creation) {
      UsageMeter.count(RequestKind.PUT);
      Path file = path(location);
      try {
        makeFolder(file.resolveSibling(""));
        return new SyncedOutputStream(
            file,
            FileChannel.open(
                file, creation, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING));
      } catch (FileAlreadyExistsException e) {
        throw new AlreadyExistsException("%s exists already", e.getFile());
      } catch (AccessDeniedException e) {
        throw new UncheckedIOException(new IOException("no permission for " + e.getFile()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public InputFile toInputFile() {
      return new LocalInputFile(location);
    }
  }

  private static void makeFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      makeFolder(folder.resolveSibling(""));
      Files.createDirectories(folder);
      syncFolderOf(folder);
    }
  }

  private static void syncFolderOf(Path file) throws IOException {
    try (FileChannel folder = FileChannel.open(file.resolveSibling(""))) {
      folder.force(true);
    }
  }

  private static final class SyncedOutputStream extends PositionOutputStream {
    private final Path file;
    private final FileChannel channel;
    private final OutputStream out;
    private long position;

    SyncedOutputStream(Path file, FileChannel channel) {
      this.file = file;
      this.channel = channel;
      this.out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public void write(int value) throws IOException {
      out.write(value);
      position++;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
      position += length;
    }

    @Override
    public void close() throws IOException {
      if (channel.isOpen()) {
        try (channel) {
          out.flush();
          channel.force(true);
        }
        syncFolderOf(file);
      }
    }
  }
}
