package io.lading.load;

import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.runtime.LeaseHeartbeat;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.schema.RowLayout;
import io.lading.schema.Tuple;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.convert.RequiredColumnCheck;
import io.lading.schema.infer.RecordShape;
import io.lading.source.FileSource;
import io.lading.spec.IngestionSpec;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes a batch's files from the source to its data files. Small files wait until they are known to
 * be good, and are then written together. Larger ones stream, and are undone if they turn out bad.
 */
final class FileLoader {
  /** A file of this size gets data files of its own, so that undoing it costs no other file. */
  private static final long OWN_FILES_FROM = 32_000_000;

  private final ShardContext shard;
  private final FileSource source;
  private final IngestionSpec spec;
  private final SharedSchemaDraft draft;
  private final BatchOutput output;
  private final OutcomeRecorder failures;
  private final LeaseHeartbeat heartbeat;
  private final ConflictResolver fitting;
  private final SmallFileWriter smallFiles;
  private final Map<Long, RecordShape> knownShapes = new HashMap<>();
  private boolean cautious;

  FileLoader(
      ShardContext shard,
      FileSource source,
      FileClaim claim,
      SharedSchemaDraft draft,
      BatchOutput output,
      LeaseHeartbeat heartbeat) {
    this.source = source;
    this.shard = shard;
    this.spec = claim.run().ingestion().spec();
    this.draft = draft;
    this.output = output;
    this.failures = new OutcomeRecorder(shard, claim);
    this.heartbeat = heartbeat;
    this.fitting = new ConflictResolver(claim, draft, failures);
    this.smallFiles =
        new SmallFileWriter(draft, fitting, output, failures, spec.table().rejectsName());
  }

  void load(ClaimedFile file) {
    if (failures.settleUnread(file)) {
      return;
    }
    try {
      boolean again = true;
      while (again) {
        again = read(file);
      }
    } catch (IOException | RuntimeException e) {
      failures.record(file, e);
    }
    if (smallFiles.isFull()) {
      flush();
    }
  }

  /** Writes the small files that wait. */
  void flush() {
    smallFiles.flush();
  }

  /** True if the file has to be read once more. */
  private boolean read(ClaimedFile file) throws IOException {
    try (ChunkedFileReader reader =
        new ChunkedFileReader(
            source,
            shard.readers(),
            draft.rules(),
            ChunkedFileReader.version(file),
            spec.source().path().relative(file.path()),
            heartbeat::progress)) {
      ChunkedFileReader.Chunk first = reader.next();
      if (reader.hasEnded()) {
        reader.close();
        smallFiles.add(file, reader, first);
        return false;
      }
      boolean alone = cautious || file.size() >= OWN_FILES_FROM;
      if (alone) {
        output.seal();
      }
      boolean written = false;
      try {
        Outcome outcome = stream(file, reader, first);
        written = outcome == Outcome.WRITTEN;
        return outcome == Outcome.AGAIN;
      } finally {
        if (!written) {
          output.rollBack();
          cautious = true;
        }
      }
    }
  }

  private enum Outcome {
    WRITTEN,
    AGAIN,
    GIVEN_UP
  }

  /**
   * Writes under the types that the records so far suggest. If later ones overturn those, it reads
   * on only to learn the whole shape, and the file is read again: a written value is never cast.
   */
  private Outcome stream(ClaimedFile file, ChunkedFileReader reader, ChunkedFileReader.Chunk first)
      throws IOException {
    RecordShape known = knownShapes.get(file.id());
    ConversionFindings findings = new ConversionFindings();
    RecordConverter converter =
        known == null
            ? guess(file, reader.shapeCollector().shape(), findings)
            : fitting.converter(file, draft.plan(known), known, findings);
    try (BackgroundWriter behind = new BackgroundWriter(shard)) {
      for (ChunkedFileReader.Chunk chunk = first; ; chunk = reader.next()) {
        if (!shard.shouldContinue(heartbeat)) {
          return Outcome.GIVEN_UP;
        }
        if (known == null && converter != null && reader.shapeCollector().changed()) {
          RecordConverter next = guess(file, reader.shapeCollector().shape(), findings);
          converter =
              next != null && next.agreesWith(converter) && !findings.hasConflicts() ? next : null;
        }
        if (converter != null) {
          List<Tuple> rows = chunk.convert(converter);
          if (!findings.hasConflicts()) {
            RowLayout layout = converter.layout();
            List<BadRecord> bad = chunk.bad();
            behind.write(chunk.weight(), () -> output.write(layout, file.path(), rows, bad));
          }
        }
        if (reader.hasEnded()) {
          break;
        }
      }
    }
    // Nothing may fail the file once it counts as written.
    reader.close();
    RecordShape shape = reader.shapeCollector().shape();
    knownShapes.put(file.id(), shape);
    if (converter == null) {
      return Outcome.AGAIN;
    }
    RequiredColumnCheck.check(draft.rules(), shape, file.approved(), findings);
    if (findings.hasConflicts()) {
      return fitting.resolve(file, findings) ? Outcome.AGAIN : Outcome.GIVEN_UP;
    } else if (!output.fits(draft.admit(shape))) {
      output.startOver();
      return Outcome.AGAIN;
    }
    output.finished(reader.staged(file, reader.warnings(findings, spec.table().rejectsName())));
    return Outcome.WRITTEN;
  }

  /** Null if no table holds the start of the file, which says nothing yet about the whole. */
  private @Nullable RecordConverter guess(
      ClaimedFile file, RecordShape start, ConversionFindings findings) {
    try {
      return fitting.converter(file, draft.plan(start), start, findings);
    } catch (BadFileException tooEarlyToSay) {
      return null;
    }
  }
}
