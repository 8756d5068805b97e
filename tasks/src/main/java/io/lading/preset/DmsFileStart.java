package io.lading.preset;

import io.lading.format.Cell;
import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.RereadException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The first rows of one of DMS's CSV files, read as if it had no header.
 *
 * @param changes whether it is a change file, rather than one of the full load
 */
record DmsFileStart(boolean changes, List<List<String>> rows) {
  private static final int ROWS = 20;
  private static final Set<String> OPERATIONS = Set.of("I", "U", "D");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\d_ $#%()./-]*");

  /** Empty for a file that is empty, or is not CSV. */
  static Optional<DmsFileStart> of(PresetFile file, boolean changes) throws IOException {
    if (file.path().endsWith(".parquet")) {
      return Optional.empty();
    }
    List<List<String>> rows = new ArrayList<>();
    try (RecordReader reader = file.open(format -> format.withHeader(false))) {
      boolean goesOn = reader.delimiter().isPresent();
      while (goesOn && rows.size() < ROWS) {
        RecordBatch batch = reader.next();
        goesOn = batch != null && addRows(batch, rows);
      }
    } catch (RereadException lateEscape) {
      // The rows before it are enough to show the header and the operations.
    }
    // Somebody may have put a title above the header.
    int header =
        IntStream.range(0, rows.size())
            .filter(i -> changes && rows.get(i).indexOf(AwsDmsPreset.OPERATION) == 0)
            .findFirst()
            .orElse(0);
    return rows.isEmpty()
        ? Optional.empty()
        : Optional.of(new DmsFileStart(changes, rows.subList(header, rows.size())));
  }

  /** False if a bad record ends the rows. */
  private static boolean addRows(RecordBatch batch, List<List<String>> rows) {
    long firstBad = batch.bad().isEmpty() ? Long.MAX_VALUE : batch.bad().get(0).line();
    for (int i = 0; i < batch.size() && batch.line(i) < firstBad && rows.size() < ROWS; i++) {
      RecordFields row = batch.fields(i);
      rows.add(
          IntStream.range(0, row.size())
              .mapToObj(column -> row.value(column) instanceof Cell cell ? cell.text() : "")
              .toList());
    }
    return batch.bad().isEmpty();
  }

  List<String> firstRow() {
    return rows.get(0);
  }

  boolean namesOperation() {
    return firstRow().get(0).equalsIgnoreCase(AwsDmsPreset.OPERATION);
  }

  /**
   * Empty if there is no telling, because all of the cells are words.
   *
   * @param other the same table's file of the other kind
   */
  Optional<Boolean> hasHeader(Optional<DmsFileStart> other) {
    List<String> first = firstRow();
    if (namesOperation() || startsWithOperations()) {
      return Optional.of(namesOperation());
    } else if (other.isPresent() && other.get().namesOperation()) {
      return Optional.of(
          2 * first.stream().filter(other.get().firstRow()::contains).count() > first.size());
    } else if (!first.stream().allMatch(NAME.asMatchPredicate())
        || other
            .filter(DmsFileStart::startsWithOperations)
            .filter(this::sharesFirstCellWith)
            .isPresent()) {
      return Optional.of(false);
    }
    return IntStream.range(0, first.size()).anyMatch(this::hasNumbersBelow)
        ? Optional.of(true)
        : other.flatMap(sibling -> sibling.hasHeader(Optional.empty()));
  }

  /** Whether a change is of the key that this file begins with. */
  private boolean sharesFirstCellWith(DmsFileStart other) {
    return other.rows.stream()
        .anyMatch(row -> row.size() > 1 && row.get(1).equals(firstRow().get(0)));
  }

  private boolean hasNumbersBelow(int column) {
    List<String> cells =
        rows.stream()
            .skip(1)
            .filter(row -> column < row.size())
            .map(row -> row.get(column))
            .filter(cell -> !cell.isEmpty())
            .toList();
    return !cells.isEmpty() && cells.stream().allMatch(cell -> cell.matches("-?\\d[\\d.: -]*"));
  }

  /** A full load has only inserts. */
  boolean startsWithOperations() {
    return rows.stream()
        .map(row -> row.get(0))
        .allMatch(cell -> changes ? OPERATIONS.contains(cell) : cell.equals("I"));
  }
}
