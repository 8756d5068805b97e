/**
 * Iceberg: the catalog, data files, and commits. Every commit that publishes a load passes {@code
 * CommitFence}. It may use {@code schema}, {@code spark} and {@code azure}, and does not use the
 * ledger.
 */
package io.lading.table;
