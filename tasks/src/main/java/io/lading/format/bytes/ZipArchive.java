package io.lading.format.bytes;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.ChecksumInputStream;

/**
 * The files in a zip archive. They are found through the directory at its end, so a truncated
 * archive fails.
 */
public final class ZipArchive implements Closeable {
  private static final Pattern IGNORED =
      Pattern.compile("(^|/)(__MACOSX/|\\.[^./]|_SUCCESS$|Thumbs\\.db$)");

  private final DecompressedContent content;
  private final LocalFileCopy copy;
  private final ZipFile zip;
  private final List<ZipArchiveEntry> entries;

  private ZipArchive(DecompressedContent content, LocalFileCopy copy, ZipFile zip) {
    this.content = content;
    this.copy = copy;
    this.zip = zip;
    this.entries =
        Collections.list(zip.getEntries()).stream()
            .filter(entry -> !entry.isDirectory() && !IGNORED.matcher(entry.getName()).find())
            .toList();
  }

  public static ZipArchive open(DecompressedContent content) throws IOException {
    LocalFileCopy copy = LocalFileCopy.of(content);
    ZipArchive archive;
    try {
      archive = new ZipArchive(content, copy, ZipFile.builder().setPath(copy.path()).get());
    } catch (IOException | RuntimeException e) {
      copy.close();
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "the zip archive is truncated or damaged. Upload the file again.",
          e);
    }
    try {
      archive.check();
      return archive;
    } catch (RuntimeException e) {
      archive.close();
      throw e;
    }
  }

  private void check() {
    if (zip.getEntry("xl/workbook.xml") != null || zip.getEntry("xl/workbook.bin") != null) {
      throw FileSignature.unsupported("an Excel workbook", FileSignature.EXPORT);
    }
    if (zip.getEntry("[Content_Types].xml") != null) {
      throw FileSignature.unsupported("an Office document", FileSignature.EXPORT);
    }
    if (zip.getEntry("mimetype") != null && zip.getEntry("content.xml") != null) {
      throw FileSignature.unsupported("an OpenDocument workbook or text", FileSignature.EXPORT);
    }
    if (zip.getEntry("Index/Document.iwa") != null) {
      throw FileSignature.unsupported("a Numbers workbook or Pages document", FileSignature.EXPORT);
    }
    for (ZipArchiveEntry entry : entries) {
      if (entry.getGeneralPurposeBit().usesEncryption()) {
        throw FileSignature.unsupported("an encrypted zip archive", "Zip it without a password.");
      }
      if (!zip.canReadEntryData(entry)) {
        throw FileSignature.unsupported(
            "a zip archive with compression method " + entry.getMethod(), "Zip it with Deflate.");
      }
    }
    content.expansion().expect(entries.stream().mapToLong(ZipArchiveEntry::getSize).sum());
  }

  public int size() {
    return entries.size();
  }

  public String name(int index) {
    return entries.get(index).getName();
  }

  public DecompressedContent open(int index) throws IOException {
    ZipArchiveEntry entry = entries.get(index);
    List<String> layers = new ArrayList<>(content.layers());
    layers.add(0, "zip");
    InputStream checked =
        new DecompressingStream(
            "zip",
            InputStream.nullInputStream(),
            unused ->
                ChecksumInputStream.builder()
                    .setInputStream(zip.getInputStream(entry))
                    .setChecksum(new CRC32())
                    .setExpectedChecksumValue(entry.getCrc())
                    .setCountThreshold(-1)
                    .get(),
            content.expansion());
    return DecompressedContent.unwrap(
        checked, entry.getName(), entry.getSize(), layers, content.expansion());
  }

  @Override
  public void close() throws IOException {
    try (copy) {
      zip.close();
    }
  }
}
