package io.lading.format.bytes;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.ChecksumInputStream;

/**
 * The files in a zip archive. They are found through the directory at its end, so a truncated
 * archive fails.
 */
public final class ZipArchive implements Archive {
  private final DecompressedContent content;
  private final LocalFileCopy copy;
  private final ZipFile zip;
  private final List<ZipArchiveEntry> entries;
  private int index = -1;

  private ZipArchive(DecompressedContent content, LocalFileCopy copy, ZipFile zip) {
    this.content = content;
    this.copy = copy;
    this.zip = zip;
    this.entries =
        Collections.list(zip.getEntries()).stream().filter(entry -> !entry.isDirectory()).toList();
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
    if (zip.getEntry("xl/workbook.bin") != null) {
      throw FileSignature.unsupported("a binary Excel workbook (.xlsb)", "Save it as .xlsx.");
    }
    if (zip.getEntry("[Content_Types].xml") != null && !isWorkbook()) {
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

  public boolean isWorkbook() {
    return zip.getEntry("xl/workbook.xml") != null;
  }

  public boolean has(String name) {
    return zip.getEntry(name) != null;
  }

  /** The local copy, for a library that opens the archive itself. */
  public Path path() {
    return copy.path();
  }

  @Override
  public Optional<String> next() {
    return ++index < entries.size() ? Optional.of(entries.get(index).getName()) : Optional.empty();
  }

  @Override
  public String kind() {
    return "zip";
  }

  @Override
  public DecompressedContent open() throws IOException {
    ZipArchiveEntry entry = entries.get(index);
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
    return content.member("zip", checked, entry.getName(), entry.getSize());
  }

  @Override
  public void close() throws IOException {
    try (copy) {
      zip.close();
    }
  }
}
