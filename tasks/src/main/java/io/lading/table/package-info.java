/**
 * Iceberg: the catalog, data files, and commits. It may use {@code schema}, {@code spark} and
 * {@code azure}, and does not use the ledger.
 */
package io.lading.table;
