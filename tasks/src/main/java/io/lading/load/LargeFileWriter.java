package io.lading.load;

import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.RecordBatch;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.runtime.LeaseHeartbeat;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.schema.RowLayout;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.convert.RequiredColumnCheck;
import io.lading.schema.infer.RecordShape;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes a file that does not fit in one chunk while it is being read, and takes its rows back if
 * it turns out to be bad.
 */
final class LargeFileWriter {
  /** A file of this size gets data files of its own, so that undoing it costs no other file. */
  private static final long OWN_FILES_FROM = 32_000_000;

  private final ShardContext shard;
  private final LeaseHeartbeat heartbeat;
  private final SharedSchemaDraft draft;
  private final SchemaFitter fitter;
  private final BatchOutput output;
  private final String rejectsName;
  private final Map<Long, RecordShape> knownShapes = new HashMap<>();
  private boolean hasRolledBack;

  LargeFileWriter(
      ShardContext shard,
      LeaseHeartbeat heartbeat,
      SharedSchemaDraft draft,
      SchemaFitter fitter,
      BatchOutput output,
      String rejectsName) {
    this.shard = shard;
    this.heartbeat = heartbeat;
    this.draft = draft;
    this.fitter = fitter;
    this.output = output;
    this.rejectsName = rejectsName;
  }

  /** Empty if the file has to be read once more, because its column types have changed. */
  Optional<FileOutcome> write(
      ClaimedFile file, ChunkedFileReader reader, ChunkedFileReader.Chunk first)
      throws IOException {
    if (hasRolledBack || file.size() >= OWN_FILES_FROM) {
      output.seal();
    }
    boolean written = false;
    try {
      Optional<FileOutcome> outcome = stream(file, reader, first);
      written = outcome.filter(FileOutcome.Written.class::isInstance).isPresent();
      return outcome;
    } finally {
      if (!written) {
        output.rollBack();
        hasRolledBack = true;
      }
    }
  }

  /**
   * Writes under the types that the records so far suggest. If later ones overturn those, it reads
   * on only to learn the whole shape, and the file is read again: a written value is never cast.
   */
  private Optional<FileOutcome> stream(
      ClaimedFile file, ChunkedFileReader reader, ChunkedFileReader.Chunk first)
      throws IOException {
    RecordShape known = knownShapes.get(file.id());
    ConversionFindings findings = new ConversionFindings();
    RecordConverter converter =
        known == null
            ? provisionalConverter(file, reader.shape(), findings)
            : fitter.converter(file, draft.plan(known), known, findings);
    try (BackgroundWriter background = new BackgroundWriter(shard.spareCores())) {
      for (ChunkedFileReader.Chunk chunk = first; ; chunk = reader.next()) {
        if (!shard.shouldContinue(heartbeat)) {
          return Optional.of(new FileOutcome.Interrupted(file));
        }
        if (known == null && converter != null && reader.hasShapeChanged()) {
          RecordConverter next = provisionalConverter(file, reader.shape(), findings);
          converter =
              next != null && next.agreesWith(converter) && !findings.hasConflicts() ? next : null;
        }
        if (converter != null) {
          List<TypedBatch> rows = chunk.convert(converter);
          if (!findings.hasConflicts()) {
            RowLayout layout = converter.layout();
            List<BadRecord> bad = chunk.bad();
            background.write(
                chunk.batches().stream().mapToLong(RecordBatch::memory).sum(),
                () -> output.write(layout, file.path(), rows, bad));
          }
        }
        if (reader.hasEnded()) {
          break;
        }
      }
    }
    // Nothing may fail the file once it counts as written.
    reader.close();
    RecordShape shape = reader.shape();
    knownShapes.put(file.id(), shape);
    if (converter == null) {
      return Optional.empty();
    }
    RequiredColumnCheck.check(draft.rules(), shape, file.approved(), findings);
    if (findings.hasConflicts()) {
      return fitter.tryWidening(file, findings)
          ? Optional.empty()
          : Optional.of(new FileOutcome.Held(file, findings));
    } else if (!output.fits(draft.admit(shape))) {
      output.startOver();
      return Optional.empty();
    }
    output.finished(
        reader.staged(file, reader.warnings(shape, converter.layout(), findings, rejectsName)));
    return Optional.of(new FileOutcome.Written(file));
  }

  /** Null if no table holds the start of the file, which says nothing yet about the whole. */
  private @Nullable RecordConverter provisionalConverter(
      ClaimedFile file, RecordShape start, ConversionFindings findings) {
    try {
      return fitter.converter(file, draft.plan(start), start, findings);
    } catch (BadFileException tooEarlyToSay) {
      return null;
    }
  }
}
