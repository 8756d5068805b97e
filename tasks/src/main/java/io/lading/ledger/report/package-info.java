/**
 * The read-only queries behind the commands, the API and the metrics. It may use {@code
 * ledger.file}, {@code ledger.ingestion} and {@code ledger.alert}.
 */
package io.lading.ledger.report;
