/**
 * Each ingestion's stored spec, schema draft and schema versions. It may use {@code ledger.file}.
 */
package io.lading.ledger.ingestion;
