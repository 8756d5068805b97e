/**
 * Operations on an existing ingestion: verify, repair, maintain, reload, and approve a schema
 * change. It may use {@code publish}, {@code runtime}, {@code schema}, {@code table} and {@code
 * ledger}.
 */
package io.lading.upkeep;
