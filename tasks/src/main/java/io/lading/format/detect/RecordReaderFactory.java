package io.lading.format.detect;

import io.lading.format.BadFileException;
import io.lading.format.FileInput;
import io.lading.format.RecordReader;
import io.lading.format.bytes.DecompressedContent;
import io.lading.format.bytes.FileSignature;
import io.lading.format.csv.CsvReader;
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
    return FileSignature.isZip(content.head())
        ? ZipReader.open(content, this::open)
        : open(content, input.name());
  }

  private RecordReader open(DecompressedContent content, String name) throws IOException {
    try {
      return detect(content, new FormatDetector(spec, name));
    } catch (IOException | RuntimeException e) {
      content.close();
      throw e;
    }
  }

  private RecordReader detect(DecompressedContent content, FormatDetector detector)
      throws IOException {
    if (FileSignature.isZip(content.head())) {
      throw FileSignature.unsupported(
          "a workbook or another archive", "Upload its data by itself.");
    }
    FileSignature.refuseUnsupported(content.head());
    Optional<FormatSpec.Format> container = FileSignature.container(content.head());
    if (container.isPresent()) {
      return BinaryFormatReaders.open(detector.confirm(container.get()), content, spec.options());
    }
    TextWindow window = TextWindow.open(content, spec.options().encoding());
    FormatSpec.Format type = detector.ofText(window.head());
    boolean blank = window.ended() && window.head().isBlank();
    if (!blank && (type == FormatSpec.Format.XML || spec.engine() == RunSpec.Engine.SPARK)) {
      return sparkText().open(type, window);
    }
    return type == FormatSpec.Format.CSV
        ? CsvReader.open(window, spec, detector.isExpected())
        : json.open(window);
  }

  // Made on first use, so that reading JSON and CSV loads none of Spark's classes.
  private synchronized SparkTextReaders sparkText() {
    if (sparkText == null) {
      sparkText = new SparkTextReaders(spec, spark);
    }
    return sparkText;
  }
}
