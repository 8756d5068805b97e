package io.lading.table.upkeep;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.schema.TableColumns;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.table.DataFileWriter;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import io.lading.table.WarehouseException;
import io.lading.table.read.TableRowReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.io.CloseableIterable;

/**
 * A table's data files that cannot be read as they were written.
 *
 * @param missing those that are not in the warehouse
 */
public record DataFileDamage(
    Table table, List<DataFile> missing, List<OutdatedDataFiles.OutdatedFile> outdated) {

  public static DataFileDamage of(Table table) {
    List<DataFile> missing = missing(table);
    Set<String> gone = locations(missing);
    return new DataFileDamage(
        table,
        missing,
        new OutdatedDataFiles(table).among(file -> !gone.contains(file.location())));
  }

  public static Set<String> missingLocations(Table table) {
    return locations(missing(table));
  }

  private static List<DataFile> missing(Table table) {
    return WarehouseException.attempt(
        "look for the data files of " + table.name(),
        () ->
            TableRowReader.tasks(table.newScan()).stream()
                .map(FileScanTask::file)
                .filter(file -> !table.io().newInputFile(file.location()).exists())
                .toList());
  }

  /** A sentence for each thing that {@link #fix} does. */
  public List<String> describeFix() {
    List<String> sentences = new ArrayList<>();
    if (!missing.isEmpty()) {
      sentences.add(
          "The repair takes %s out of %s that the warehouse lacks."
              .formatted(QuantityFormat.format(missing.size(), "data file"), table.name()));
    }
    if (!outdated.isEmpty()) {
      sentences.add(
          "The repair rewrites %s of %s, so that column %s shows its values again."
              .formatted(
                  QuantityFormat.format(outdated.size(), "data file"),
                  table.name(),
                  outdated.get(0).column()));
    }
    return sentences;
  }

  private static Set<String> locations(List<DataFile> files) {
    return files.stream().map(DataFile::location).collect(Collectors.toSet());
  }

  /** Writes the outdated files again. The change swaps them, and drops the missing ones. */
  public TableChange fix(UUID token) {
    TableColumns columns = TableDefinitions.columns(table);
    List<DataFile> removed = new ArrayList<>(missing);
    outdated.forEach(file -> removed.add(file.task().file().copyWithoutStats()));
    return new TableChange(
        columns,
        columns,
        rewrite(columns, token),
        Set.of(),
        Optional.empty(),
        removed,
        removed.isEmpty() ? Expressions.alwaysFalse() : Expressions.alwaysTrue(),
        Map.of(),
        Optional.empty());
  }

  private List<String> rewrite(TableColumns columns, UUID token) {
    DataFileWriter output = new DataFileWriter(table, token, Runtime.getRuntime().maxMemory() / 8);
    PublishedRowConverter converter = new PublishedRowConverter(columns.schema());
    try {
      return WarehouseException.attempt(
          "rewrite data files of " + table.name(),
          () -> {
            for (OutdatedDataFiles.OutdatedFile file : outdated) {
              try (CloseableIterable<Record> rows =
                  TableRowReader.read(table, file.task(), file.schema())) {
                output.write(columns, CloseableIterable.transform(rows, converter::row).iterator());
              }
              output.seal();
            }
            return output.seal();
          });
    } catch (PublishedRowConverter.DoesNotFit e) {
      output.discard();
      throw new LadingException(
          "Cannot repair %s: a value that column %s had before it was widened does not fit its present type. Delete those rows, or start afresh with lading reset."
              .formatted(table.name(), e.column()),
          e);
    }
  }
}
