package io.lading.format.spark;

import io.lading.LadingException;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.BatchingReader;
import io.lading.format.ReadLimits;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.bytes.LocalFileCopy;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a decoder on a local copy, explains its failures, and removes the copy afterwards. */
final class LocalCopyReader extends BatchingReader {
  private final LocalFileCopy copy;
  private final FileDecoder decoder;
  private final DeclaredValueConverter conversion;
  private final String format;
  private final String description;

  private LocalCopyReader(
      LocalFileCopy copy,
      FileDecoder decoder,
      DeclaredValueConverter conversion,
      String format,
      String description) {
    this.copy = copy;
    this.decoder = decoder;
    this.conversion = conversion;
    this.format = format;
    this.description = description;
  }

  static RecordReader open(
      LocalFileCopy copy, String format, String description, FileDecoder.Factory factory)
      throws IOException {
    DeclaredValueConverter conversion = new DeclaredValueConverter();
    // Scala throws checked exceptions that no signature declares.
    try {
      FileDecoder decoder = factory.open(copy.path(), conversion);
      return new LocalCopyReader(copy, decoder, conversion, format, description);
    } catch (Exception e) {
      copy.close();
      throw explained(e, "", format, copy);
    } catch (StackOverflowError e) {
      // The libraries parse a schema by recursion, before its depth can be counted.
      copy.close();
      throw ReadLimits.tooDeep("its schema");
    }
  }

  @Override
  protected boolean readMore() {
    return add(nextItem());
  }

  private @Nullable ReaderItem nextItem() {
    try {
      ReaderItem item = decoder.next();
      conversion.endRecord();
      return item;
    } catch (Exception e) {
      throw explained(e, "record %s or later: ".formatted(conversion.record()), format, copy);
    }
  }

  private static LadingException explained(
      Exception error, String where, String format, LocalFileCopy copy) {
    if (error instanceof LadingException known) {
      return known;
    }
    String reason =
        LadingException.reason(error)
            .replace("file:" + copy.path(), "the file")
            .replace(copy.path().toString(), "the file")
            .replaceFirst("\\.?( SQLSTATE.*)?$", "");
    return new BadFileException(
        BadFileKind.CORRUPT,
        error instanceof EOFException
            ? "%sthe %s data is truncated: it ends early. Upload the file again."
                .formatted(where, format)
            : "%sthe %s data is damaged or cannot be decoded (%s). Write the file again."
                .formatted(where, format, reason.substring(0, Math.min(reason.length(), 300))),
        error);
  }

  @Override
  public Optional<RecordFields> prototype() {
    return Optional.of(decoder.prototype()).filter(fields -> fields.size() > 0);
  }

  @Override
  public long position() {
    return conversion.bytes();
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(conversion.warnings());
  }

  @Override
  public void close() throws IOException {
    try (copy) {
      decoder.close();
    }
  }
}
