package io.lading.model.reference;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The table's rows, and the rules of the four modes. */
final class TableState {
  List<TableRow> rows = new ArrayList<>();

  /** The rows as they would be if no other engine had changed them. */
  List<TableRow> recorded = new ArrayList<>();

  List<TableRow> deletions = new ArrayList<>();

  TableState copy() {
    TableState copy = new TableState();
    copy.rows.addAll(rows);
    copy.recorded.addAll(recorded);
    copy.deletions.addAll(deletions);
    return copy;
  }

  void add(Collection<TableRow> arriving) {
    rows.addAll(arriving);
    recorded.addAll(arriving);
  }

  void removeFile(String file) {
    Stream.of(rows, recorded, deletions)
        .forEach(list -> list.removeIf(row -> row.file().equals(file)));
  }

  void displace(Predicate<TableRow> losing) {
    List<TableRow> losers = rows.stream().filter(losing).toList();
    rows.removeAll(losers);
    recorded.removeAll(losers);
  }

  /**
   * Of all rows with one key, the greatest order wins, or else the latest to be merged, and then
   * the last path.
   */
  void merge(List<TableRow> arriving, boolean ordered) {
    Comparator<TableRow> precedence =
        Comparator.<TableRow>comparingInt(row -> ordered ? row.row().seq() : 0)
            .thenComparingInt(TableRow::place)
            .thenComparing(TableRow::file)
            .thenComparingInt(row -> row.row().serial());
    Map<Integer, TableRow> best = new TreeMap<>();
    arriving.forEach(row -> best.merge(row.row().id(), row, BinaryOperator.maxBy(precedence)));
    for (TableRow row : best.values()) {
      Predicate<TableRow> sameKey = other -> other.row().id() == row.row().id();
      if (Stream.concat(rows.stream(), deletions.stream())
          .filter(sameKey)
          .noneMatch(other -> precedence.compare(other, row) > 0)) {
        displace(sameKey);
        add(row.row().deletes() ? List.of() : List.of(row));
      }
      if (row.row().deletes()) {
        deletions.add(row);
      }
    }
  }

  /** Whether another engine has changed the file's rows. */
  boolean differs(String file) {
    return !of(rows, file).equals(of(recorded, file));
  }

  /** Whether a rollback has brought back rows that had left. */
  boolean hasRevivedRows() {
    return rows.stream().anyMatch(row -> !row.file().isEmpty() && !recorded.contains(row));
  }

  boolean wasEmptied() {
    return rows.stream().allMatch(row -> row.file().isEmpty())
        && recorded.stream().anyMatch(row -> !row.file().isEmpty());
  }

  private static Set<TableRow> of(List<TableRow> rows, String file) {
    return rows.stream().filter(row -> row.file().equals(file)).collect(Collectors.toSet());
  }

  List<VisibleRow> visible() {
    return rows.stream()
        .map(TableRow::visible)
        .sorted(Comparator.comparingInt(VisibleRow::serial))
        .toList();
  }

  List<Object> state() {
    return List.of(Set.copyOf(rows), Set.copyOf(recorded), Set.copyOf(deletions));
  }
}
