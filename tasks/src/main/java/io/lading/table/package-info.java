/**
 * Iceberg: the catalog, data files, and commits. Every commit passes {@code CommitFence}. It may
 * use {@code schema}, {@code spark} and {@code azure}, and does not use the ledger.
 */
package io.lading.table;
