/**
 * Makes a snapshot. Every commit that publishes a load passes {@code CommitFence}. It may use the
 * rest of {@code table}, apart from {@code upkeep}.
 */
package io.lading.table.commit;
