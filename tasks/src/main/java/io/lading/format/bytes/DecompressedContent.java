package io.lading.format.bytes;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.FileInput;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A file's bytes with every layer of compression removed. The first bytes can be inspected before
 * reading.
 */
public final class DecompressedContent extends BulkStream {
  private static final int HEAD_SIZE = 512;
  private static final int MAX_LAYERS = 3;

  private final InputStream rest;
  private final byte[] head;
  private final List<String> layers;
  private final long sizeHint;
  private final ExpansionLimit expansion;
  private int replayed;

  private DecompressedContent(
      InputStream stream, List<String> layers, long sizeHint, ExpansionLimit expansion)
      throws IOException {
    this.rest = stream;
    this.head = stream.readNBytes(HEAD_SIZE);
    this.layers = layers;
    this.sizeHint = sizeHint;
    this.expansion = expansion;
  }

  public static DecompressedContent open(FileInput input, int maxRatio) throws IOException {
    ExpansionLimit expansion = new ExpansionLimit(maxRatio);
    return unwrap(expansion.stored(input.open()), input.name(), input.size(), List.of(), expansion);
  }

  /** The bytes of a file inside this one, which is an archive of that kind. */
  DecompressedContent member(String archive, InputStream stream, String name, long size)
      throws IOException {
    List<String> outer = new ArrayList<>(layers);
    outer.add(0, archive);
    return unwrap(stream, name, size, outer, expansion);
  }

  /** Takes over the stream, and closes it on failure too. */
  private static DecompressedContent unwrap(
      InputStream stream, String name, long size, List<String> outer, ExpansionLimit expansion)
      throws IOException {
    List<String> layers = new ArrayList<>(outer);
    InputStream current = stream;
    try {
      while (true) {
        boolean outermost = layers.size() == outer.size();
        DecompressedContent content =
            new DecompressedContent(current, layers, outermost ? size : size * 8, expansion);
        Optional<CompressionFormat> codec =
            CompressionFormat.of(content.head, outermost ? name : "");
        if (codec.isEmpty()) {
          return content;
        }
        if (layers.size() >= MAX_LAYERS) {
          throw new BadFileException(
              BadFileKind.LIMIT_EXCEEDED,
              "it is compressed more than %s times over. Compress it once.".formatted(MAX_LAYERS));
        }
        layers.add(0, codec.get().label());
        current =
            new DecompressingStream(codec.get().label(), content, codec.get()::open, expansion);
      }
    } catch (IOException | RuntimeException e) {
      current.close();
      throw e;
    }
  }

  /** The first few hundred bytes, which reading gives too. */
  public byte[] head() {
    return head;
  }

  /** The names of the compressions that were taken off, innermost first. */
  public List<String> layers() {
    return layers;
  }

  /** A rough size, for buffers. */
  public long sizeHint() {
    return sizeHint;
  }

  ExpansionLimit expansion() {
    return expansion;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (replayed == head.length) {
      return head.length < HEAD_SIZE ? -1 : rest.read(target, offset, length);
    }
    int count = Math.min(length, head.length - replayed);
    System.arraycopy(head, replayed, target, offset, count);
    replayed += count;
    return count;
  }

  @Override
  public void close() throws IOException {
    rest.close();
  }
}
