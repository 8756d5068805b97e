package io.lading.runtime;

import io.lading.SpecException;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.TableSpec;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.read.TableRowReader;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;

/**
 * Checks that the columns by which rows are found again are still the fields that the rows were
 * written with. Otherwise a changed file or a merged key would be in the table twice.
 */
public final class IdentityColumnCheck {
  private IdentityColumnCheck() {}

  /** Checks {@code _source_file}, and a merge's keys and order. */
  public static void require(Table table, IngestionSpec spec) {
    requireSourceFile(table, spec);
    if (spec.table().mode() == TableSpec.Mode.MERGE) {
      ColumnRules rules = new ColumnRules(spec);
      BooleanSupplier hasRows =
          () ->
              new SourceFileRowFinder(
                      table,
                      Set.of(spec.source().path().toString()),
                      Optional.of(spec.source().path().prefix()))
                  .areIn(table);
      for (String column :
          Stream.concat(spec.table().keys().stream(), spec.table().orderBy().stream()).toList()) {
        Predicate<String> name = path -> rules.refersTo(column, path);
        // Rows without an order only lose to any other, as long as some column has the name.
        Optional<String> change =
            spec.table().keys().contains(column) || idsOf(table.schema(), name).findAny().isEmpty()
                ? change(table, name, hasRows)
                : Optional.empty();
        if (change.isPresent()) {
          throw new SpecException(
              "The merge into %s goes by the column %s, which %s. Undo that, change table.keys or table.order_by, or start afresh: lading reset %s"
                  .formatted(spec.table().name(), column, change.get(), spec.name()));
        }
      }
    }
  }

  public static void requireSourceFile(Table table, IngestionSpec spec) {
    Optional<String> change =
        change(
            table,
            TableColumns.SOURCE_FILE::equals,
            () -> !TableRowReader.tasks(table.newScan()).isEmpty());
    if (change.isPresent()) {
      throw new SpecException(
          "Lading finds a file's rows in %s by the column _source_file, which %s. Undo that, or delete the table's rows and run: lading verify %s --repair"
              .formatted(spec.table().name(), change.get(), spec.name()));
    }
  }

  /** What has become of the field that had this name, if the rows still depend on it. */
  private static Optional<String> change(
      Table table, Predicate<String> name, BooleanSupplier hasRows) {
    Schema now = table.schema();
    Set<Integer> present = idsOf(now, name).collect(Collectors.toSet());
    Set<Integer> former =
        table.schemas().values().stream()
            .flatMap(schema -> idsOf(schema, name))
            .collect(Collectors.toCollection(TreeSet::new));
    former.removeAll(present);
    if (former.isEmpty()) {
      return Optional.empty();
    }
    // Where the name has gone to another field, only rows that lack that field are affected.
    boolean matters =
        present.isEmpty()
            ? hasRows.getAsBoolean()
            : TableRowReader.tasks(table.newScan().includeColumnStats()).stream()
                .anyMatch(task -> hasValuesOnlyIn(task.file(), former, present));
    Optional<String> renamed =
        former.stream().map(now::findColumnName).filter(Objects::nonNull).findFirst();
    return matters || (present.isEmpty() && renamed.isPresent())
        ? Optional.of(renamed.map(to -> "was renamed to " + to).orElse("was dropped"))
        : Optional.empty();
  }

  private static boolean hasValuesOnlyIn(DataFile file, Set<Integer> former, Set<Integer> present) {
    Map<Integer, Long> values = Objects.requireNonNullElse(file.valueCounts(), Map.of());
    Map<Integer, Long> nulls = Objects.requireNonNullElse(file.nullValueCounts(), Map.of());
    return Collections.disjoint(values.keySet(), present)
        && former.stream().anyMatch(id -> values.getOrDefault(id, 0L) > nulls.getOrDefault(id, 0L));
  }

  private static Stream<Integer> idsOf(Schema schema, Predicate<String> name) {
    return schema.idToName().entrySet().stream()
        .filter(field -> name.test(field.getValue()))
        .map(Map.Entry::getKey);
  }
}
