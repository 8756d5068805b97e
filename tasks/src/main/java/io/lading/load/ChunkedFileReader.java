package io.lading.load;

import io.lading.QuantityFormat;
import io.lading.SpareCores;
import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.FileInput;
import io.lading.format.LineCounts;
import io.lading.format.ReadHints;
import io.lading.format.RecordBatch;
import io.lading.format.RecordReader;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.StagedFile;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.column.TypedBatch;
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
  /** Batches that are in memory together, and a measure of their weight. */
  public record Chunk(List<RecordBatch> batches, double weight) {
    public List<TypedBatch> convert(RecordConverter converter) {
      List<TypedBatch> converted = new ArrayList<>(batches.size());
      batches.forEach(batch -> converted.add(converter.convert(batch)));
      return converted;
    }

    List<BadRecord> bad() {
      List<BadRecord> bad = new ArrayList<>();
      batches.forEach(batch -> bad.addAll(batch.bad()));
      return bad;
    }
  }

  // Whichever of these is reached first gives a chunk the weight of 1.
  private static final double CHUNK_ROWS = 4000;
  private static final double CHUNK_MEMORY = 4_000_000;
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
    private final SpareCores cores;
    private final Runnable progress;
    private @Nullable ContentDigest lastRead;
    private long bytesRead;

    Version(
        FileSource source,
        SourceFile file,
        String name,
        ReadHints hints,
        SpareCores cores,
        Runnable progress) {
      this.cores = cores;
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
    public SpareCores spareCores() {
      return cores;
    }

    @Override
    public InputStream open() {
      lastRead = new ContentDigest(source.open(file));
      bytesRead = 0;
      // A reader that first copies the whole file gives no record for a long time.
      return new ProxyInputStream(lastRead) {
        @Override
        protected void afterRead(int count) {
          bytesRead += Math.max(0, count);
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
      SpareCores cores,
      Runnable progress)
      throws IOException {
    ColumnRules rules = known.rules();
    this.input = new Version(source, file, relativePath, hints, cores, progress);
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

  /** The first chunk is the whole file if that is small. Each later one is a single batch. */
  public Chunk next() throws IOException {
    boolean isFirst = records + rejects == 0;
    long start = reader.position();
    long memory = 0;
    if (isFirst && reader.prototype().isPresent()) {
      memory = observe(RecordBatch.of(reader.prototype().get())).memory();
    }
    List<RecordBatch> batches = new ArrayList<>();
    long items = 1;
    double weight;
    do {
      RecordBatch read = reader.next();
      ended = read == null;
      if (read != null) {
        RecordBatch batch = observe(read);
        batches.add(batch);
        count(batch);
        items += batch.size() + batch.bad().size();
        memory += batch.memory();
      }
      weight =
          Math.max(
              items / CHUNK_ROWS,
              Math.max(memory / CHUNK_MEMORY, (reader.position() - start) / CHUNK_BYTES));
    } while (!ended && isFirst && weight < 1);
    if (ended && needsGoodRecord && records == 0 && rejects > 0) {
      throw new BadFileException(
          BadFileException.BadFileKind.CORRUPT,
          "line %s: every record is bad, so its delivery would replace good rows with none. Fix the file."
              .formatted(firstReject));
    }
    took = Duration.ofNanos(System.nanoTime() - began);
    return new Chunk(batches, weight);
  }

  /** Adds the columns that come from the file's path and facts, and takes in the shape. */
  private RecordBatch observe(RecordBatch read) {
    folders.addTo(read);
    RecordBatch extended = sourceColumns.addTo(read);
    collector.observe(extended);
    return extended;
  }

  private void count(RecordBatch batch) {
    if (rejects == 0 && !batch.bad().isEmpty()) {
      firstReject = batch.bad().get(0).line();
    }
    records += batch.size();
    rejects += batch.bad().size();
  }

  /** Makes the file fail if all of its records are quarantined. */
  void requireGoodRecord() {
    needsGoodRecord = true;
  }

  /** The bytes that it has taken from the source, before any decompression. */
  public long bytesRead() {
    return input.bytesRead;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** The shape of the records so far. */
  public RecordShape shape() {
    RecordShape shape = collector.shape();
    missingColumns.mark(shape, input.file.path(), reader.prototype().isPresent());
    return shape;
  }

  /** Whether a record has shown something new since the last {@link #shape}. */
  public boolean hasShapeChanged() {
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
