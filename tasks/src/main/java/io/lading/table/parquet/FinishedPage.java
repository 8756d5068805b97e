package io.lading.table.parquet;

import io.lading.ArraySpan;
import io.lading.ByteBuilder;
import io.lading.SpareCores;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.apache.iceberg.shaded.org.apache.parquet.bytes.BytesInput;
import org.apache.iceberg.shaded.org.apache.parquet.column.Encoding;
import org.apache.iceberg.shaded.org.apache.parquet.column.statistics.Statistics;
import org.apache.iceberg.shaded.org.apache.parquet.hadoop.ParquetFileWriter;

/** A finished page, which waits in memory for the end of its row group. */
final class FinishedPage {
  /**
   * What the page's header says.
   *
   * @param entries how many values and nulls it has
   * @param repetitionBytes the length of its repetition levels; {@code definitionBytes} likewise
   */
  record PageFacts(
      int rows,
      int entries,
      int nulls,
      int repetitionBytes,
      int definitionBytes,
      Encoding encoding,
      Statistics<?> statistics) {}

  /** A smaller page is not worth handing to another thread. */
  private static final int LEAST_SHARED = 32 << 10;

  private final PageFacts facts;
  private final boolean isVersion2;

  /** Only a page of version 2 keeps its levels out of the compression. */
  private final byte[] levels;

  private final int plainSize;
  private final CompletableFuture<byte[]> compressed;

  /** Takes over the body, which has the levels and then the values. */
  FinishedPage(PageFacts facts, ByteBuilder body, ParquetSettings settings, SpareCores cores) {
    this.facts = facts;
    this.isVersion2 = settings.writesVersion2Pages;
    int from = isVersion2 ? facts.repetitionBytes + facts.definitionBytes : 0;
    int length = body.size() - from;
    this.levels = body.copy(ArraySpan.of(0, from));
    this.plainSize = length;
    this.compressed =
        (length < LEAST_SHARED ? SpareCores.NONE : cores)
            .start(() -> settings.compressor.compress(body.array(), from, length));
  }

  /** Its size in the file, once it has been compressed. It waits for that. */
  long size() {
    return levels.length + (long) SpareCores.await(compressed).length;
  }

  /** The same, or more if it has not been compressed yet. */
  long sizeSoFar() {
    return compressed.isDone() ? size() : plainSize;
  }

  void writeTo(ParquetFileWriter file) throws IOException {
    BytesInput body = BytesInput.from(SpareCores.await(compressed));
    if (isVersion2) {
      file.writeDataPageV2(
          facts.rows,
          facts.nulls,
          facts.entries,
          BytesInput.from(levels, 0, facts.repetitionBytes),
          BytesInput.from(levels, facts.repetitionBytes, facts.definitionBytes),
          facts.encoding,
          body,
          true,
          plainSize,
          facts.statistics);
    } else {
      file.writeDataPage(
          facts.entries,
          plainSize,
          body,
          facts.statistics,
          facts.rows,
          Encoding.RLE,
          Encoding.RLE,
          facts.encoding);
    }
  }
}
