package io.lading.table.parquet;

import io.lading.ByteBuilder;
import io.lading.SpareCores;
import io.lading.schema.column.TypedColumn;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.iceberg.FieldMetrics;
import org.apache.iceberg.shaded.org.apache.parquet.column.ColumnDescriptor;
import org.apache.iceberg.shaded.org.apache.parquet.column.Encoding;
import org.apache.iceberg.shaded.org.apache.parquet.column.page.DictionaryPage;
import org.apache.iceberg.shaded.org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** Writes one of a file's leaf columns: it cuts the pages, and keeps them for the row group. */
final class LeafColumnWriter {
  private final ColumnDescriptor column;
  private final String name;
  private final ParquetSettings settings;
  private final SpareCores cores;
  private final StatisticsCollector statistics;
  private final RunLengthEncoder repetitions = new RunLengthEncoder();
  private final RunLengthEncoder definitions = new RunLengthEncoder();
  private final List<FinishedPage> pages = new ArrayList<>();
  private ValueEncoder values;
  private @Nullable BloomFilterBuilder bloomFilter;
  private int pageRows;
  private int pageNulls;
  private long chunkEntries;

  /** The size of the pages before the last, which may still be being compressed. */
  private long settledBytes;

  /**
   * @param name the field's path in the Iceberg schema
   */
  LeafColumnWriter(
      ColumnDescriptor column, String name, ParquetSettings settings, SpareCores cores) {
    this.column = column;
    this.name = name;
    this.settings = settings;
    this.cores = cores;
    this.statistics =
        new StatisticsCollector(column.getPrimitiveType(), settings.hasStatistics(name));
    this.values = startChunk();
  }

  private ValueEncoder startChunk() {
    boolean hasFilter =
        settings.hasBloomFilter(name)
            && column.getPrimitiveType().getPrimitiveTypeName() != PrimitiveTypeName.BOOLEAN;
    bloomFilter = hasFilter ? new BloomFilterBuilder(settings.properties(), name, column) : null;
    return new ValueEncoder(
        column.getPrimitiveType(), settings, settings.hasDictionary(name), this::observe);
  }

  private void observe(long[] words, int count, byte[] text) {
    statistics.widen(words, count, text);
    if (bloomFilter != null) {
      bloomFilter.add(words, count, text);
    }
  }

  /**
   * @param levels point at the column's values, for so many rows
   */
  void write(ColumnLevels levels, TypedColumn source, int rows) {
    if (pageRows + rows > settings.pageRowLimit) {
      finishPage();
    }
    if (column.getMaxRepetitionLevel() > 0) {
      levels.writeRepetitions(repetitions);
    }
    int count = levels.writeDefinitions(definitions);
    long[] words = levels.words(source, count);
    statistics.count(levels.count(), words, count);
    if (count > 0) {
      values.add(words, count, source.text().array());
    }
    pageRows += rows;
    pageNulls += levels.count() - count;
    if (openPageBytes() >= settings.pageSize) {
      finishPage();
    }
  }

  private long openPageBytes() {
    return values.pageBytes() + (repetitions.size() + definitions.size()) / Byte.SIZE;
  }

  private void finishPage() {
    if (pageRows == 0) {
      return;
    }
    ByteBuilder body = new ByteBuilder();
    int entries = definitions.size();
    int repetitionBytes = writeLevels(repetitions, column.getMaxRepetitionLevel(), body);
    int definitionBytes = writeLevels(definitions, column.getMaxDefinitionLevel(), body);
    Encoding encoding = values.finishPage(body);
    // Waiting for the page before keeps the pages that are being compressed few.
    settledBytes += pages.isEmpty() ? 0 : pages.get(pages.size() - 1).size();
    pages.add(
        new FinishedPage(
            new FinishedPage.PageFacts(
                pageRows,
                entries,
                pageNulls,
                repetitionBytes,
                definitionBytes,
                encoding,
                statistics.finishPage()),
            body,
            settings,
            cores));
    chunkEntries += entries;
    pageRows = 0;
    pageNulls = 0;
  }

  /** Returns how many bytes they took. */
  private int writeLevels(RunLengthEncoder levels, int highest, ByteBuilder body) {
    int start = body.size();
    if (highest > 0) {
      int prefix = settings.writesVersion2Pages ? 0 : Integer.BYTES;
      body.addLittleEndian(0, prefix);
      levels.writeTo(body, RunLengthEncoder.bitWidth(highest));
      if (prefix > 0) {
        ByteBuffer.wrap(body.array())
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(start, body.size() - start - prefix);
      }
    }
    levels.clear();
    return body.size() - start;
  }

  private long finishedBytes() {
    return settledBytes + (pages.isEmpty() ? 0 : pages.get(pages.size() - 1).sizeSoFar());
  }

  /** Roughly what the chunk so far will take in the file. */
  long encodedSize() {
    return finishedBytes() + openPageBytes() + values.dictionaryBytes();
  }

  long memory() {
    return finishedBytes() + values.memory() + repetitions.memory() + definitions.memory();
  }

  /** Finishes the open page early, and gives up the buffers. */
  void releaseMemory() {
    finishPage();
    values.releaseMemory();
    repetitions.releaseMemory();
    definitions.releaseMemory();
  }

  /** Writes the column's part of the row group, and starts the next. */
  void writeChunk(ParquetFileWriter file) throws IOException {
    file.startColumn(column, chunkEntries, settings.compressor.codec());
    Optional<DictionaryPage> dictionary = values.dictionaryPage();
    if (dictionary.isPresent()) {
      file.writeDictionaryPage(dictionary.get());
    }
    for (FinishedPage page : pages) {
      page.writeTo(file);
    }
    // A dictionary that has every value says more than a filter.
    if (bloomFilter != null && values.hasPlainValues()) {
      file.addBloomFilter(String.join(".", column.getPath()), bloomFilter.filter());
    }
    file.endColumn();
    pages.clear();
    settledBytes = 0;
    chunkEntries = 0;
    values = startChunk();
  }

  Optional<FieldMetrics<?>> fileMetrics() {
    return statistics.fileMetrics();
  }
}
