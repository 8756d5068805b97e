package io.lading.table.commit;

import java.util.function.LongPredicate;

/**
 * The number and id of one commit, and the condition on which {@link CommitFence} lets it through.
 *
 * @param follows accepts the number that the table must hold for the commit to land
 */
public record CommitPermit(
    String ingestion, String tableUuid, long number, String id, LongPredicate follows) {
  /** For the ingestion's own table, which sees every number. */
  public static CommitPermit next(String ingestion, String tableUuid, long number, String id) {
    return new CommitPermit(ingestion, tableUuid, number, id, held -> held == number - 1);
  }

  /**
   * For the rejects table, which sees only the commits that have rejects. It is issued once the own
   * table has that commit, so no other intent can have the number.
   */
  public static CommitPermit later(String ingestion, String tableUuid, long number, String id) {
    return new CommitPermit(ingestion, tableUuid, number, id, held -> held < number);
  }
}
