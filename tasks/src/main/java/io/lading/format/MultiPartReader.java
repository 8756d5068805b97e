package io.lading.format;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads an archive's members or a workbook's sheets one after another, as one file. */
public final class MultiPartReader implements RecordReader {
  /** The parts of one file. */
  public interface Parts extends Closeable {
    /** Moves to the next part and gives its name. Empty after the last. */
    Optional<String> next() throws IOException;

    RecordReader open() throws IOException;

    /** How messages refer to a part: "a.csv in the archive". */
    String label(String name);

    /** Describes the whole, given the description of its first part if it has one. */
    String description(Optional<String> first);

    List<String> warnings();
  }

  private static final int MAX_WARNINGS = 10;

  private final Parts parts;
  private final List<String> warnings = new ArrayList<>();
  private Optional<RecordFields> prototype = Optional.empty();
  private Optional<Character> delimiter = Optional.empty();
  private Optional<String> firstDescription = Optional.empty();
  private Optional<LineCounts> lineCounts = Optional.empty();
  private @Nullable RecordReader current;
  private String name = "";
  private long finishedBytes;

  private MultiPartReader(Parts parts) {
    this.parts = parts;
  }

  /** Takes over the parts, and closes them on failure too. */
  public static RecordReader open(Parts parts) throws IOException {
    MultiPartReader reader = new MultiPartReader(parts);
    try {
      reader.openNext();
      return reader;
    } catch (IOException | RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  private void openNext() throws IOException {
    Optional<String> next = parts.next();
    if (next.isEmpty()) {
      return;
    }
    name = next.get();
    try {
      current = parts.open();
    } catch (BadFileException e) {
      throw located(e);
    }
    delimiter = current.delimiter();
    if (firstDescription.isEmpty()) {
      prototype = current.prototype();
      firstDescription = Optional.of(current.description());
    }
  }

  @Override
  public @Nullable RecordBatch next() throws IOException {
    while (current != null) {
      RecordBatch batch;
      try {
        batch = current.next();
      } catch (BadFileException e) {
        throw located(e);
      }
      if (batch != null) {
        batch.bad().replaceAll(bad -> new BadRecord(bad.line(), bad.raw(), located(bad.reason())));
        return batch;
      }
      finishedBytes += current.position();
      warnings.addAll(currentWarnings());
      current.lineCounts().ifPresent(this::addLines);
      current.close();
      current = null;
      openNext();
    }
    return null;
  }

  private void addLines(LineCounts part) {
    LineCounts all = lineCounts.orElseGet(LineCounts::new);
    all.addAll(part);
    lineCounts = Optional.of(all);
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
    return parts.label(name) + ": " + message;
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
  public Optional<String> member() {
    Optional<String> inner = current == null ? Optional.empty() : current.member();
    return Optional.of(inner.map(sheet -> name + "/" + sheet).orElse(name));
  }

  @Override
  public Optional<LineCounts> lineCounts() {
    return lineCounts;
  }

  @Override
  public String description() {
    return parts.description(firstDescription);
  }

  @Override
  public List<String> warnings() {
    List<String> all = new ArrayList<>(parts.warnings());
    all.addAll(warnings);
    all.addAll(currentWarnings());
    return all;
  }

  @Override
  public void close() throws IOException {
    try (parts) {
      if (current != null) {
        current.close();
      }
    }
  }
}
