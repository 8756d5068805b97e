package io.lading.estimate;

import static java.util.Objects.requireNonNull;

import io.lading.LadingException;
import io.lading.SpareCores;
import io.lading.format.BadFileException;
import io.lading.format.ReadHints;
import io.lading.format.RereadException;
import io.lading.load.ChunkedFileReader;
import io.lading.load.TableKnowledge;
import io.lading.preset.SourceReaders;
import io.lading.preview.CurrentDeliveries;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.RecordConverter;
import io.lading.source.FileSource;
import io.lading.source.ParallelRequests;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spark.SparkRuntime;
import io.lading.spec.IngestionSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Loads a sample of each group of files for a few seconds, into nowhere, and scales what it
 * measures to the whole group.
 */
final class TrialLoad {
  /**
   * What loading all of the groups would give and take.
   *
   * @param seconds for reading and writing alone
   * @param failures a message for each sampled file that cannot be loaded
   */
  record Projection(
      double rows,
      double tableBytes,
      double seconds,
      double cpuSeconds,
      long filesRead,
      long bytesRead,
      List<String> failures) {}

  private static final long TRIAL_NANOS = TimeUnit.SECONDS.toNanos(4);
  private static final long TURN_NANOS = TimeUnit.SECONDS.toNanos(1);

  /**
   * A reader holds some bytes that it has not parsed, which must be a small part of those counted.
   */
  private static final long LEAST_OF_A_FILE = 8_000_000;

  /** A load has this many requests for small files under way, and the trial has one. */
  private static final int READ_AHEAD = 16;

  /** Some bytes of one file, and the time that they took. */
  private record Stretch(long endedAt, long bytes, long nanos) {}

  /** What one group's sample has shown. The trial's lock guards it. */
  private static final class GroupMeasurement {
    final List<Stretch> stretches = new ArrayList<>();
    long rows;
    long written;
    int turns;

    long bytes() {
      return stretches.stream().mapToLong(Stretch::bytes).sum();
    }

    /** By the later half, because the JVM is still compiling during the first. */
    double nanosPerByte() {
      List<Stretch> later =
          stretches.stream()
              .sorted(Comparator.comparingLong(Stretch::endedAt))
              .skip(stretches.size() / 2)
              .toList();
      long bytes = later.stream().mapToLong(Stretch::bytes).sum();
      List<Stretch> counted = bytes * 4 < bytes() ? stretches : later;
      return (double) counted.stream().mapToLong(Stretch::nanos).sum()
          / Math.max(1, counted.stream().mapToLong(Stretch::bytes).sum());
    }
  }

  private final IngestionSpec spec;
  private final FileSource source;
  private final SourceReaders readers;
  private final CurrentDeliveries deliveries;
  private final Map<FileGroup, GroupMeasurement> groups = new LinkedHashMap<>();
  private final List<String> failures = new ArrayList<>();
  private final long began = System.nanoTime();
  private long filesRead;

  private TrialLoad(
      IngestionSpec spec, SourceInventory inventory, FileSource source, SparkRuntime spark) {
    this.spec = spec;
    this.source = source;
    this.deliveries = inventory.deliveries();
    this.readers = new SourceReaders(spec, deliveries.rules(), source, spark);
    inventory.unloaded().forEach(group -> groups.put(group, new GroupMeasurement()));
  }

  static Projection of(
      IngestionSpec spec,
      SourceInventory inventory,
      FileSource source,
      SparkRuntime spark,
      int workers) {
    long files = inventory.unloaded().stream().mapToLong(FileGroup::files).sum();
    int threads = (int) Math.max(1, Math.min(workers, files));
    TrialLoad trial = new TrialLoad(spec, inventory, source, spark);
    ParallelRequests.forEach(Collections.nCopies(threads, trial), threads, TrialLoad::work);
    return trial.project(threads);
  }

  private synchronized Projection project(int threads) {
    double rows = 0;
    double written = 0;
    double nanos = 0;
    long bytesRead = 0;
    for (Map.Entry<FileGroup, GroupMeasurement> group : groups.entrySet()) {
      GroupMeasurement measured = group.getValue();
      double scale = (double) group.getKey().bytes() / Math.max(1, measured.bytes());
      rows += measured.rows * scale;
      written += measured.written * scale;
      nanos += (group.getKey().bytes() - measured.bytes()) * measured.nanosPerByte();
      bytesRead += measured.bytes();
    }
    double seconds = (System.nanoTime() - began + nanos / threads) / 1e9;
    return new Projection(
        rows, written, seconds, seconds * threads, filesRead, bytesRead, List.copyOf(failures));
  }

  private void work() {
    for (Optional<FileGroup> group = nextTurn(); group.isPresent(); group = nextTurn()) {
      try {
        takeTurn(group.get());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /**
   * Each group has one turn, however long that takes. The time that is left goes to the largest.
   */
  private synchronized Optional<FileGroup> nextTurn() {
    Optional<Map.Entry<FileGroup, GroupMeasurement>> next =
        groups.entrySet().stream()
            .filter(group -> group.getKey().hasMore() && (group.getValue().turns == 0 || !isOver()))
            .max(
                Comparator.comparingDouble(
                    group -> (double) group.getKey().bytes() / (group.getValue().turns + 1)));
    next.ifPresent(group -> group.getValue().turns++);
    return next.map(Map.Entry::getKey);
  }

  private boolean isOver() {
    return System.nanoTime() - began > TRIAL_NANOS;
  }

  private void takeTurn(FileGroup group) throws IOException {
    GroupMeasurement measured = requireNonNull(groups.get(group));
    DiscardedTable table = new DiscardedTable(spec);
    TableKnowledge known = table.knowledge();
    long start = System.nanoTime();
    BooleanSupplier turnIsOver =
        () -> isOver() || (System.nanoTime() - start > TURN_NANOS && group.hasMore());
    Optional<SourceFile> file = group.take();
    while (file.isPresent()) {
      new FileTrial(file.get(), table, known, turnIsOver).addTo(measured);
      file = turnIsOver.getAsBoolean() ? Optional.empty() : group.take();
    }
    long written = table.finish();
    synchronized (this) {
      measured.written += written;
    }
  }

  /** Reads one file to its end, or as far as the turn lasts. */
  private final class FileTrial {
    private final SourceFile file;
    private final DiscardedTable table;
    private final TableKnowledge known;
    private final BooleanSupplier turnIsOver;
    private final List<Stretch> stretches = new ArrayList<>();
    private long rows;
    private long counted;
    private long lastTime = System.nanoTime();

    FileTrial(
        SourceFile file, DiscardedTable table, TableKnowledge known, BooleanSupplier turnIsOver) {
      this.file = file;
      this.table = table;
      this.known = known;
      this.turnIsOver = turnIsOver;
    }

    void addTo(GroupMeasurement measured) {
      Optional<String> failure = Optional.empty();
      try {
        read(known.hints());
      } catch (BadFileException | SourceException | IOException e) {
        failure =
            Optional.of(
                spec.source().path().relative(file.path()) + ": " + LadingException.reason(e));
        rows = 0;
        endStretch(file.size());
      }
      synchronized (TrialLoad.this) {
        failure.ifPresent(failures::add);
        filesRead++;
        measured.rows += rows;
        measured.stretches.addAll(stretches);
      }
    }

    private void read(ReadHints hints) throws IOException {
      try (ChunkedFileReader reader =
          new ChunkedFileReader(
              source,
              input -> readers.open(file.path(), input, deliveries.columnsOf(file), known.table()),
              known,
              hints,
              file,
              spec.source().path().relative(file.path()),
              SpareCores.NONE,
              () -> {})) {
        if (!spec.source().path().isLocal() && file.size() < LEAST_OF_A_FILE) {
          lastTime += (System.nanoTime() - lastTime) * (READ_AHEAD - 1) / READ_AHEAD;
        }
        RecordConverter converter = null;
        do {
          ChunkedFileReader.Chunk chunk = reader.next();
          if (converter == null || reader.hasShapeChanged()) {
            converter = table.converter(reader.shape(), file.path());
          }
          for (TypedBatch batch : chunk.convert(converter)) {
            table.write(batch);
            rows += batch.size();
          }
          // A reader that has copied the whole file first does not show how far it is.
          if (reader.hasEnded() || reader.bytesRead() < file.size()) {
            endStretch(reader.hasEnded() ? file.size() : reader.bytesRead());
          }
        } while (!reader.hasEnded()
            && (counted < LEAST_OF_A_FILE
                || reader.bytesRead() >= file.size()
                || !turnIsOver.getAsBoolean()));
      } catch (RereadException e) {
        rows = 0;
        counted = 0;
        stretches.clear();
        read(hints.after(e));
      }
    }

    private void endStretch(long position) {
      long now = System.nanoTime();
      stretches.add(new Stretch(now, position - counted, now - lastTime));
      counted = position;
      lastTime = now;
    }
  }
}
