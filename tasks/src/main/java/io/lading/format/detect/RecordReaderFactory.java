package io.lading.format.detect;

import io.lading.format.BadFileException;
import io.lading.format.FileInput;
import io.lading.format.MultiPartReader;
import io.lading.format.RecordReader;
import io.lading.format.bytes.Archive;
import io.lading.format.bytes.DecompressedContent;
import io.lading.format.bytes.FileSignature;
import io.lading.format.bytes.TarArchive;
import io.lading.format.bytes.ZipArchive;
import io.lading.format.excel.WorkbookSheets;
import io.lading.format.json.JsonReaderFactory;
import io.lading.format.spark.BinaryFormatReaders;
import io.lading.format.spark.SparkTextReaders;
import io.lading.format.text.TextWindow;
import io.lading.spark.SparkRuntime;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.run.RunSpec;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Opens the right reader for each file of an ingestion. Thread-safe. */
public final class RecordReaderFactory {
  private final FormatSpec spec;
  private final SparkRuntime spark;
  private final JsonReaderFactory json;
  private @Nullable SparkTextReaders sparkText;

  public RecordReaderFactory(FormatSpec spec, SparkRuntime spark) {
    this.spec = spec;
    this.spark = spark;
    this.json = new JsonReaderFactory(spec);
  }

  /**
   * Detects the compression and the format from the bytes.
   *
   * @throws BadFileException if the file is of a kind that cannot be read, or starts badly
   */
  public RecordReader open(FileInput input) throws IOException {
    DecompressedContent content =
        DecompressedContent.open(input, spec.options().maxCompressionRatio());
    return open(content, input.name(), input, true);
  }

  /**
   * @param outermost false for a member of an archive
   */
  private RecordReader open(
      DecompressedContent content, String name, FileInput file, boolean outermost)
      throws IOException {
    FormatDetector detector = new FormatDetector(spec, name);
    try {
      if (FileSignature.isZip(content.head())) {
        ZipArchive zip = ZipArchive.open(content);
        return zip.isWorkbook() ? workbook(zip, detector, file) : members(zip, file, outermost);
      }
      return FileSignature.isTar(content.head(), name)
          ? members(new TarArchive(content), file, outermost)
          : single(content, detector, name, file);
    } catch (IOException | RuntimeException e) {
      content.close();
      throw e;
    }
  }

  private RecordReader workbook(ZipArchive zip, FormatDetector detector, FileInput file)
      throws IOException {
    try {
      detector.confirm(FormatSpec.Format.XLSX);
      return MultiPartReader.open(WorkbookSheets.open(zip, spec, file.hints().columns()));
    } catch (IOException | RuntimeException e) {
      zip.close();
      throw e;
    }
  }

  private RecordReader members(Archive archive, FileInput file, boolean outermost)
      throws IOException {
    if (!outermost) {
      archive.close();
      throw FileSignature.unsupported("another archive", "Upload it by itself.");
    }
    return MultiPartReader.open(
        new ArchiveParts(archive, (content, name) -> open(content, name, file, false)));
  }

  private RecordReader single(
      DecompressedContent content, FormatDetector detector, String name, FileInput file)
      throws IOException {
    FileSignature.refuseUnsupported(content.head());
    Optional<FormatSpec.Format> container = FileSignature.container(content.head());
    if (container.isPresent()) {
      return BinaryFormatReaders.open(detector.confirm(container.get()), content, spec.options());
    }
    TextWindow window = TextWindow.open(content, spec.options().encoding(), file.spareCores());
    FormatSpec.Format type = detector.ofText(window.head());
    boolean blank = window.ended() && window.head().isBlank();
    if (!blank && (type == FormatSpec.Format.XML || spec.engine() == RunSpec.Engine.SPARK)) {
      return sparkText().open(type, window);
    }
    return type == FormatSpec.Format.JSON
        ? json.open(window)
        : new TextTableOpener(spec, file.hints(), name, detector.isExpected()).open(window);
  }

  // Made on first use, so that reading JSON and CSV loads none of Spark's classes.
  private synchronized SparkTextReaders sparkText() {
    if (sparkText == null) {
      sparkText = new SparkTextReaders(spec, spark);
    }
    return sparkText;
  }
}
