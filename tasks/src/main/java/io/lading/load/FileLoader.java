package io.lading.load;

import io.lading.SpareCores;
import io.lading.delivery.DeliveryManifest;
import io.lading.format.ReadHints;
import io.lading.format.RereadException;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.runtime.LeaseHeartbeat;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.schema.TableColumns;
import io.lading.source.FileSource;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a batch's files into its data files, and returns the {@link FileOutcome} of each. It
 * records none of them. Small files are buffered and written together, and large ones are streamed.
 */
final class FileLoader {
  private final ShardContext shard;
  private final FileSource source;
  private final SpareCores cores;
  private final SourcePath root;
  private final SharedSchemaDraft draft;
  private final LeaseHeartbeat heartbeat;
  private final FailureClassifier failures;
  private final SmallFileWriter smallFiles;
  private final LargeFileWriter largeFiles;
  private final Map<Long, List<DeliveryManifest.ManifestColumn>> manifestColumns = new HashMap<>();

  /** For the files whose first reading was abandoned. */
  private final Map<Long, ReadHints> learned = new HashMap<>();

  private @Nullable TableKnowledge knowledge;

  FileLoader(
      ShardContext shard,
      FileSource source,
      FileClaim claim,
      SharedSchemaDraft draft,
      BatchOutput output,
      LeaseHeartbeat heartbeat) {
    IngestionSpec spec = claim.run().ingestion().spec();
    String rejectsName = spec.table().rejectsName();
    SchemaFitter fitter = new SchemaFitter(claim, draft);
    this.shard = shard;
    this.source = source;
    this.cores = shard.spareCores();
    this.root = spec.source().path();
    this.draft = draft;
    this.heartbeat = heartbeat;
    this.failures = new FailureClassifier(shard, spec);
    this.smallFiles = new SmallFileWriter(draft, fitter, output, failures, rejectsName);
    this.largeFiles = new LargeFileWriter(shard, heartbeat, draft, fitter, output, rejectsName);
  }

  FileOutcome load(ClaimedFile file) {
    Optional<FileOutcome> outcome = failures.beforeReading(file);
    try {
      while (outcome.isEmpty()) {
        outcome = read(file);
      }
      return outcome.get();
    } catch (IOException | RuntimeException e) {
      return failures.classify(file, e);
    }
  }

  /** Whether enough small files are buffered to {@link #flush} them. */
  boolean isBufferFull() {
    return smallFiles.isFull();
  }

  /** Writes the buffered files, and returns their outcomes. */
  List<FileOutcome> flush() {
    return smallFiles.flush();
  }

  /** Empty if the file has to be read once more. */
  private Optional<FileOutcome> read(ClaimedFile file) throws IOException {
    TableKnowledge known = knowledge();
    ReadHints hints = learned.getOrDefault(file.id(), known.hints());
    try (ChunkedFileReader reader =
        new ChunkedFileReader(
            source,
            input -> shard.readers().open(file.path(), input, manifestColumns(file), known.table()),
            known,
            hints,
            ChunkedFileReader.version(file),
            root.relative(file.path()),
            cores,
            heartbeat::progress)) {
      if (file.delivery().isPresent() && shard.readers().rules().replacesDeliveries()) {
        reader.requireGoodRecord();
      }
      ChunkedFileReader.Chunk first = reader.next();
      if (!reader.hasEnded()) {
        return largeFiles.write(file, reader, first);
      }
      // Closing may fail, which must happen before the file is buffered.
      reader.close();
      smallFiles.add(file, reader, first);
      return Optional.of(new FileOutcome.Buffered(file));
    } catch (RereadException e) {
      learned.put(file.id(), hints.after(e));
      return Optional.empty();
    }
  }

  @SuppressWarnings(
      "ReferenceEquality") // It is another object only after the draft was read again.
  private TableKnowledge knowledge() {
    TableColumns table = draft.view().draft().base();
    if (knowledge == null || knowledge.table() != table) {
      knowledge = TableKnowledge.of(draft.rules(), table);
    }
    return knowledge;
  }

  private List<DeliveryManifest.ManifestColumn> manifestColumns(ClaimedFile file) {
    return file.delivery()
        .filter(unused -> shard.readers().rules().manifests().isPresent())
        .map(
            delivery ->
                manifestColumns.computeIfAbsent(
                    delivery, shard.services().ledger().manifests()::columns))
        .orElse(List.of());
  }
}
