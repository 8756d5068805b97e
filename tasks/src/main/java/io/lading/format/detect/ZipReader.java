package io.lading.format.detect;

import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.bytes.DecompressedContent;
import io.lading.format.bytes.ZipArchive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files in a zip archive one after another, and detects the format of each separately.
 */
final class ZipReader implements RecordReader {
  /** Opens the reader for one of the files. */
  interface EntryOpener {
    RecordReader open(DecompressedContent content, String name) throws IOException;
  }

  private static final int MAX_WARNINGS = 5;

  private final ZipArchive archive;
  private final EntryOpener opener;
  private final List<String> warnings = new ArrayList<>();
  private Optional<RecordFields> prototype = Optional.empty();
  private Optional<Character> delimiter = Optional.empty();
  private String description = "an empty zip archive";
  private @Nullable RecordReader current;
  private int index = -1;
  private long finishedBytes;

  private ZipReader(ZipArchive archive, EntryOpener opener) {
    this.archive = archive;
    this.opener = opener;
  }

  static RecordReader open(DecompressedContent content, EntryOpener opener) throws IOException {
    ZipReader reader = new ZipReader(ZipArchive.open(content), opener);
    try {
      reader.openNext();
      return reader;
    } catch (IOException | RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  private void openNext() throws IOException {
    if (++index == archive.size()) {
      return;
    }
    try {
      current = opener.open(archive.open(index), archive.name(index));
    } catch (BadFileException e) {
      throw located(e);
    }
    delimiter = current.delimiter();
    if (index == 0) {
      prototype = current.prototype();
      description =
          current.description() + (archive.size() > 1 ? " of " + archive.size() + " files" : "");
    }
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    while (current != null) {
      ReaderItem item;
      try {
        item = current.next();
      } catch (BadFileException e) {
        throw located(e);
      }
      if (item instanceof BadRecord bad) {
        return new BadRecord(bad.line(), bad.raw(), located(bad.reason()));
      }
      if (item != null) {
        return item;
      }
      finishedBytes += current.position();
      warnings.addAll(currentWarnings());
      current.close();
      current = null;
      openNext();
    }
    return null;
  }

  private List<String> currentWarnings() {
    return current == null
        ? List.of()
        : current.warnings().stream()
            .map(this::located)
            .limit(MAX_WARNINGS - warnings.size())
            .toList();
  }

  private BadFileException located(BadFileException error) {
    return new BadFileException(error.kind(), located(String.valueOf(error.getMessage())), error);
  }

  private String located(String message) {
    return "%s in the archive: %s".formatted(archive.name(index), message);
  }

  @Override
  public Optional<RecordFields> prototype() {
    return prototype;
  }

  @Override
  public long position() {
    return finishedBytes + (current == null ? 0 : current.position());
  }

  @Override
  public Optional<Character> delimiter() {
    return delimiter;
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public List<String> warnings() {
    List<String> all = new ArrayList<>(warnings);
    all.addAll(currentWarnings());
    return all;
  }

  @Override
  public void close() throws IOException {
    try (archive) {
      if (current != null) {
        current.close();
      }
    }
  }
}
