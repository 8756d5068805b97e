package io.lading.load;

import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.FileInput;
import io.lading.format.LineCounts;
import io.lading.format.ReadHints;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.Row;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.StagedFile;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.Tuple;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.FolderColumns;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.convert.SourceColumnValues;
import io.lading.schema.infer.MissingColumnCheck;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.infer.ShapeCollector;
import io.lading.source.ContentDigest;
import io.lading.source.FileSource;
import io.lading.source.SourceFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** Reads one file a chunk of records at a time, and collects the shape of its records. */
public final class ChunkedFileReader implements Closeable {
  /** Records that are in memory together, and a measure of their weight. */
  public record Chunk(List<Row> rows, List<BadRecord> bad, double weight) {
    public List<Tuple> convert(RecordConverter converter) {
      List<Tuple> converted = new ArrayList<>(rows.size());
      rows.forEach(row -> converted.add(converter.convert(row.fields(), row.line())));
      return converted;
    }
  }

  // Whichever of these is reached first gives a chunk the weight of 1.
  private static final double CHUNK_ROWS = 4000;
  private static final double CHUNK_VALUES = 200_000;
  private static final double CHUNK_BYTES = 2_000_000;

  /** Opens the right reader for a file's bytes. */
  public interface ReaderOpener {
    RecordReader open(FileInput input) throws IOException;
  }

  private static final class Version implements FileInput {
    private final FileSource source;
    private final SourceFile file;
    private final String name;
    private final ReadHints hints;
    private final Runnable progress;
    private @Nullable ContentDigest lastRead;

    Version(FileSource source, SourceFile file, String name, ReadHints hints, Runnable progress) {
      this.hints = hints;
      this.source = source;
      this.file = file;
      this.name = name;
      this.progress = progress;
    }

    Optional<Long> digest() {
      return Optional.ofNullable(lastRead).flatMap(bytes -> bytes.ofWhole(file.size()));
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public long size() {
      return file.size();
    }

    @Override
    public ReadHints hints() {
      return hints;
    }

    @Override
    public InputStream open() {
      lastRead = new ContentDigest(source.open(file));
      // A reader that first copies the whole file gives no record for a long time.
      return new ProxyInputStream(lastRead) {
        @Override
        protected void afterRead(int count) {
          progress.run();
        }
      };
    }
  }

  private final long began = System.nanoTime();
  private final Version input;
  private final RecordReader reader;
  private final FolderColumns folders;
  private final SourceColumnValues sourceColumns;
  private final ShapeCollector collector;
  private final MissingColumnCheck missingColumns;
  private Duration took = Duration.ZERO;
  private long records;
  private long rejects;
  private long firstReject;
  private boolean needsGoodRecord;
  private boolean ended;
  private boolean closed;

  public ChunkedFileReader(
      FileSource source,
      ReaderOpener readers,
      TableKnowledge known,
      ReadHints hints,
      SourceFile file,
      String relativePath,
      Runnable progress)
      throws IOException {
    ColumnRules rules = known.rules();
    this.input = new Version(source, file, relativePath, hints, progress);
    this.reader = readers.open(input);
    this.folders = new FolderColumns(rules, relativePath);
    this.sourceColumns =
        new SourceColumnValues(rules, file.size(), file.modified(), reader::member);
    this.missingColumns = known.missingColumns();
    this.collector = new ShapeCollector(rules, file.path(), reader.delimiter());
  }

  static SourceFile version(ClaimedFile file) {
    return new SourceFile(file.path(), file.size(), file.modified(), file.etag());
  }

  public Chunk next() throws IOException {
    if (records + rejects == 0) {
      reader.prototype().ifPresent(prototype -> collector.observe(extended(prototype, 0)));
    }
    List<Row> rows = new ArrayList<>();
    List<BadRecord> bad = new ArrayList<>();
    long start = reader.position();
    // A shape weighs far more than a row, which shows in files of little else.
    long values =
        records + rejects == 0 ? 10L * reader.prototype().map(RecordFields::size).orElse(0) : 0;
    double weight = 0;
    // The first chunk decides whether the file is small. The others should stay in a core's cache.
    double full = records + rejects == 0 ? 1 : 0.125;
    while (!ended && weight < full) {
      ReaderItem item = reader.next();
      if (item instanceof Row row) {
        RecordFields fields = extended(row.fields(), row.line());
        collector.observe(fields);
        rows.add(fields == row.fields() ? row : new Row(fields, row.line()));
        values += fields.size();
        records++;
      } else if (item instanceof BadRecord record) {
        bad.add(record);
        firstReject = rejects++ == 0 ? record.line() : firstReject;
      } else {
        ended = true;
      }
      weight =
          Math.max(
              (rows.size() + bad.size() + 1) / CHUNK_ROWS,
              Math.max(values / CHUNK_VALUES, (reader.position() - start) / CHUNK_BYTES));
    }
    if (ended && needsGoodRecord && records == 0 && rejects > 0) {
      throw new BadFileException(
          BadFileException.BadFileKind.CORRUPT,
          "line %s: every record is bad, so its delivery would replace good rows with none. Fix the file."
              .formatted(firstReject));
    }
    took = Duration.ofNanos(System.nanoTime() - began);
    return new Chunk(rows, bad, weight);
  }

  private RecordFields extended(RecordFields record, long line) {
    return sourceColumns.addTo(folders.addTo(record), line);
  }

  /** Makes the file fail if all of its records are quarantined. */
  void requireGoodRecord() {
    needsGoodRecord = true;
  }

  boolean hasEnded() {
    return ended;
  }

  /** The shape of the records so far. */
  public RecordShape shape() {
    RecordShape shape = collector.shape();
    missingColumns.mark(shape, input.file.path(), reader.prototype().isPresent());
    return shape;
  }

  /** Whether a record has shown something new since the last {@link #shape}. */
  boolean hasShapeChanged() {
    return collector.changed();
  }

  public String description() {
    return reader.description();
  }

  public List<String> warnings(
      RecordShape shape, RowLayout layout, ConversionFindings findings, String rejectsTable) {
    List<String> warnings = new ArrayList<>(reader.warnings());
    missingColumns
        .warning(shape, input.file.path(), layout, reader.prototype().isPresent())
        .ifPresent(warnings::add);
    warnings.addAll(findings.warnings());
    if (rejects > 0) {
      warnings.add(
          "Put %s into %s, the first from line %s."
              .formatted(QuantityFormat.format(rejects, "bad record"), rejectsTable, firstReject));
    }
    return warnings;
  }

  StagedFile staged(ClaimedFile file, List<String> warnings) {
    return new StagedFile(
        file,
        records,
        rejects,
        took,
        warnings,
        reader.lineCounts().map(LineCounts::toJson),
        input.digest());
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      reader.close();
    }
  }
}
