package io.lading.model.reference;

import java.util.List;

/**
 * One version of a source file. No two are equal.
 *
 * @param corrupt whether a broken line follows the rows
 */
public record Upload(List<SourceRow> rows, boolean corrupt) {
  /**
   * One record.
   *
   * @param serial tells it from every other row
   * @param seq its order in a merge
   * @param amount a number, or a word that does not fit the column
   */
  public record SourceRow(int serial, int id, int day, int seq, String amount, boolean deletes) {}

  boolean conflicts() {
    return rows.stream().anyMatch(row -> !row.amount().matches("\\d+"));
  }
}
