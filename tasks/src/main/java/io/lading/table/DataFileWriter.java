package io.lading.table;

import io.lading.SpareCores;
import io.lading.schema.TableColumns;
import io.lading.schema.column.TypedBatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.OutputFile;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows into data files that no snapshot refers to yet. Their names carry a token, which
 * tells maintenance whether they can still be published. For one thread.
 */
public final class DataFileWriter {
  private static final Pattern NAME =
      Pattern.compile("/lading-([0-9a-f-]{36})-[0-9a-f]+-\\d+\\.parquet$");

  private final Table table;
  private final String stem;
  private final long memory;
  private final SpareCores cores;
  private final List<String> sealed = new ArrayList<>();
  private final List<String> unsealed = new ArrayList<>();
  private final List<String> unsealedLocations = new ArrayList<>();
  private @Nullable TableColumns columns;
  private @Nullable PartitionedParquetWriter fanout;
  private int count;

  /**
   * @param memory the bytes that it may buffer
   */
  public DataFileWriter(Table table, UUID token, long memory) {
    this(table, token, memory, SpareCores.NONE);
  }

  public DataFileWriter(Table table, UUID token, long memory, SpareCores cores) {
    this.cores = cores;
    this.table = table;
    // Two publishers may carry out one intent, and must not write to the same names.
    this.stem =
        "lading-"
            + token
            + "-"
            + Long.toHexString(UUID.randomUUID().getLeastSignificantBits()).substring(4);
    this.memory = memory;
  }

  /** The token in a data file's name. Empty if Lading did not write the file. */
  public static Optional<UUID> tokenOf(String location) {
    Matcher name = NAME.matcher(location);
    return name.find() ? Optional.of(UUID.fromString(name.group(1))) : Optional.empty();
  }

  /** Rows with other columns than the last ones begin new files. */
  @SuppressWarnings("ReferenceEquality") // It spares most batches the comparison.
  public void write(TableColumns rowColumns, TypedBatch batch) {
    WarehouseException.attempt(
        "write to " + table.location(),
        () -> {
          if (columns != null && columns != rowColumns && !columns.sameAs(rowColumns)) {
            finish();
          }
          columns = rowColumns;
          if (batch.size() > 0) {
            if (fanout == null) {
              fanout =
                  new PartitionedParquetWriter(
                      table, rowColumns, memory, cores, this::nextFile, unsealed::add);
            }
            fanout.write(batch);
          }
          return this;
        });
  }

  /** The same, for rows with Iceberg's internal values. */
  public void write(TableColumns rowColumns, Iterator<? extends StructLike> rows) {
    while (rows.hasNext()) {
      write(rowColumns, TypedBatch.ofNextRows(rowColumns.schema(), rows));
    }
  }

  /** Closes the open files, and gives all so far. {@link #rollBack} will not go behind this. */
  public List<String> seal() {
    WarehouseException.attempt("write to " + table.location(), this::finish);
    sealed.addAll(unsealed);
    unsealed.clear();
    unsealedLocations.clear();
    return List.copyOf(sealed);
  }

  /** Throws away what was written since the last seal. */
  public void rollBack() {
    if (fanout != null) {
      fanout.abandon();
      fanout = null;
    }
    unsealedLocations.forEach(location -> StagedDataFiles.delete(table, location));
    unsealedLocations.clear();
    unsealed.clear();
  }

  /** Throws away everything. The ledger must not have been told of any of it. */
  public void discard() {
    rollBack();
    StagedDataFiles.discard(table, sealed);
    sealed.clear();
  }

  private DataFileWriter finish() throws IOException {
    if (fanout != null) {
      fanout.finish();
      fanout = null;
    }
    return this;
  }

  private OutputFile nextFile() {
    String location = table.locationProvider().newDataLocation(stem + "-" + ++count + ".parquet");
    unsealedLocations.add(location);
    return table.io().newOutputFile(location);
  }
}
