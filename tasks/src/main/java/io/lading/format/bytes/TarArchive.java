package io.lading.format.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lading.QuantityFormat;
import io.lading.format.ReadLimits;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/** The files in a tar archive, read as a stream. One that lacks its end mark is truncated. */
public final class TarArchive implements Archive {
  /** The library keeps a member's long name and other metadata in memory. */
  private static final long MAX_METADATA = 100_000;

  private final DecompressedContent content;
  private final TarStream tar;
  private @Nullable TarArchiveEntry entry;
  private long metadataLeft = Long.MAX_VALUE;
  private long links;
  private String firstLink = "";

  /** Notes the end mark, which the library does not tell from the end of the bytes. */
  private static final class TarStream extends TarArchiveInputStream {
    private boolean sawEndMark;

    TarStream(InputStream bytes) {
      // With larger blocks, it would skip what follows the end mark.
      super(bytes, TarConstants.DEFAULT_RCDSIZE, UTF_8.name());
    }

    @Override
    protected boolean isEOFRecord(byte @Nullable [] record) {
      boolean end = super.isEOFRecord(record);
      sawEndMark |= end && record != null;
      return end;
    }
  }

  public TarArchive(DecompressedContent content) {
    this.content = content;
    this.tar =
        new TarStream(
            new BulkStream() {
              @Override
              public int read(byte[] target, int offset, int length) throws IOException {
                int count = content.read(target, offset, length);
                metadataLeft -= Math.max(count, 0);
                if (metadataLeft < 0) {
                  throw ReadLimits.exceeded(
                      "a member of the tar archive has more than 100 kB of metadata. Pack it again.");
                }
                return count;
              }
            });
  }

  @Override
  public Optional<String> next() throws IOException {
    try {
      for (entry = nextEntry(); entry != null; entry = nextEntry()) {
        if (entry.isLink() || entry.isSymbolicLink()) {
          firstLink = links++ == 0 ? entry.getName() : firstLink;
        } else if (!entry.isDirectory()) {
          return Optional.of(entry.getName());
        }
      }
      requireEnd();
      return Optional.empty();
    } catch (IOException | RuntimeException e) {
      throw DecompressingStream.blame("tar", e, content.expansion());
    }
  }

  private @Nullable TarArchiveEntry nextEntry() throws IOException {
    if (entry != null) {
      data().transferTo(OutputStream.nullOutputStream());
    }
    metadataLeft = MAX_METADATA;
    TarArchiveEntry next = tar.getNextEntry();
    metadataLeft = Long.MAX_VALUE;
    return next;
  }

  /** Reading to the very end also checks the compression around the archive. */
  private void requireEnd() throws IOException {
    if (!tar.sawEndMark) {
      throw new EOFException();
    }
    byte[] rest = new byte[8192];
    for (int count = content.read(rest); count >= 0; count = content.read(rest)) {
      for (int i = 0; i < count; i++) {
        if (rest[i] != 0) {
          throw new IOException("more data follows its end mark");
        }
      }
    }
  }

  /** A sparse member expands, so its bytes count towards the limit. */
  private InputStream data() {
    boolean sparse = entry != null && entry.isSparse();
    return new DecompressingStream(
        "tar", CloseShieldInputStream.wrap(tar), bytes -> bytes, content.expansion(), sparse);
  }

  @Override
  public DecompressedContent open() throws IOException {
    TarArchiveEntry member = requireNonNull(entry);
    return content.member("tar", data(), member.getName(), member.getRealSize());
  }

  @Override
  public String kind() {
    return "tar";
  }

  @Override
  public List<String> warnings() {
    return links == 0
        ? List.of()
        : List.of(
            "Left out %s in the archive, such as %s. To load what links point to, pack it with tar --dereference --hard-dereference."
                .formatted(QuantityFormat.format(links, "link"), firstLink));
  }

  @Override
  public void close() throws IOException {
    content.close();
  }
}
