package io.lading.format.aligned;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Where each aligned column ends. Positions count characters from 0.
 *
 * @param gutters the blank stretch between each column and the next
 * @param end where the last column ends, if the user has given the widths
 */
record ColumnBoundaries(List<ColumnBoundaries.Gutter> gutters, Optional<Integer> end) {
  /** From its first position to the one after its last. Given widths leave it empty. */
  record Gutter(int from, int to) {}

  static ColumnBoundaries ofWidths(List<Integer> widths) {
    List<Gutter> gutters = new ArrayList<>();
    int at = 0;
    for (int width : widths) {
      at += width;
      gutters.add(new Gutter(at, at));
    }
    return new ColumnBoundaries(gutters.subList(0, gutters.size() - 1), Optional.of(at));
  }

  int width() {
    return gutters.size() + 1;
  }

  /** The cells without their padding, or empty if a value crosses from one column to the next. */
  Optional<List<String>> split(String line) {
    int[] characters = line.stripTrailing().codePoints().limit(lastPosition() + 1L).toArray();
    if (end.isPresent() && characters.length > end.get()) {
      return Optional.empty();
    }
    List<String> cells = new ArrayList<>(width());
    int from = 0;
    for (Gutter gutter : gutters) {
      int cut = Math.min(characters.length, cut(characters, gutter));
      if (cut < 0) {
        return Optional.empty();
      }
      cells.add(new String(characters, from, cut - from).strip());
      from = cut;
    }
    cells.add(line.substring(line.offsetByCodePoints(0, from)).strip());
    return Optional.of(cells);
  }

  private int lastPosition() {
    return end.orElseGet(() -> gutters.get(gutters.size() - 1).to);
  }

  /**
   * A longer value than any in the sample may reach into the gutter. The widest blank parts them.
   */
  private static int cut(int[] characters, Gutter gutter) {
    if (gutter.from == gutter.to) {
      return gutter.from;
    }
    int best = -1;
    int longest = 0;
    int run = 0;
    for (int at = gutter.from; at < gutter.to; at++) {
      run = at >= characters.length || characters[at] == ' ' ? run + 1 : 0;
      if (run > 0 && run >= longest) {
        longest = run;
        best = at;
      }
    }
    return best;
  }
}
