package io.lading.load;

import io.lading.format.BadRecord;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.ledger.claim.StagedFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.schema.RowLayout;
import io.lading.schema.TableColumns;
import io.lading.schema.column.TypedBatch;
import io.lading.table.DataFileWriter;
import io.lading.table.RejectsTable;
import io.lading.table.SideTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The data files that a batch is writing, and the source files whose rows they hold. Rows cannot be
 * removed from a data file, so undoing one source file means reading the others in that data file
 * again.
 */
final class BatchOutput {
  private final ShardContext shard;
  private final FileClaim claim;
  private final Consumer<ClaimedFile> readAgain;
  private final List<StagedFile> files = new ArrayList<>();
  private final List<RowLayout> layouts = new ArrayList<>();
  private @Nullable DataFileWriter rows;
  private @Nullable DataFileWriter rejects;
  private int sealedFiles;
  private int sealedLayouts;

  BatchOutput(ShardContext shard, FileClaim claim, Consumer<ClaimedFile> readAgain) {
    this.shard = shard;
    this.claim = claim;
    this.readAgain = readAgain;
  }

  void write(RowLayout layout, String path, List<TypedBatch> converted, List<BadRecord> bad) {
    Ingestion ingestion = claim.run().ingestion();
    if (rows == null) {
      rows =
          new DataFileWriter(
              TableConsistencyCheck.checkedTable(shard.services(), ingestion),
              claim.token(),
              shard.memory(),
              shard.spareCores());
    }
    if (layouts.isEmpty() || layouts.get(layouts.size() - 1) != layout) {
      layouts.add(layout);
    }
    // Rows that Spark is going to partition keep the order that their files gave them.
    TableColumns columns =
        ingestion.spec().refines() ? layout.columns().unpartitioned() : layout.columns();
    for (TypedBatch batch : converted) {
      rows.write(columns, batch);
    }
    if (!bad.isEmpty()) {
      if (rejects == null) {
        rejects =
            new DataFileWriter(
                SideTable.REJECTS.open(shard.services().warehouse(), ingestion.spec().table()),
                claim.token(),
                shard.memory() / 4);
      }
      rejects.write(
          RejectsTable.COLUMNS,
          bad.stream()
              .map(
                  record ->
                      RejectsTable.row(
                          path, claim.claimedAt(), record.line(), record.raw(), record.reason()))
              .iterator());
    }
  }

  /** All of the file's rows have been written. */
  void finished(StagedFile file) {
    files.add(file);
  }

  /** Whether everything written so far can be published under this layout. */
  boolean fits(RowLayout layout) {
    return layouts.stream().allMatch(layout::keeps);
  }

  /** Closes the data files, so that no {@link #rollBack} touches them. */
  void seal() {
    outputs().forEach(DataFileWriter::seal);
    sealedFiles = files.size();
    sealedLayouts = layouts.size();
  }

  /** Undoes what was written since the last seal. */
  void rollBack() {
    outputs().forEach(DataFileWriter::rollBack);
    List<StagedFile> undone = files.subList(sealedFiles, files.size());
    undone.forEach(file -> readAgain.accept(file.file()));
    undone.clear();
    layouts.subList(sealedLayouts, layouts.size()).clear();
  }

  void startOver() {
    discard();
    sealedFiles = 0;
    sealedLayouts = 0;
    rollBack();
  }

  void discard() {
    outputs().forEach(DataFileWriter::discard);
  }

  List<StagedFile> files() {
    return files;
  }

  List<String> dataFiles() {
    return rows == null ? List.of() : rows.seal();
  }

  List<String> rejectFiles() {
    return rejects == null ? List.of() : rejects.seal();
  }

  private Stream<DataFileWriter> outputs() {
    return Stream.of(rows, rejects).filter(Objects::nonNull);
  }
}
