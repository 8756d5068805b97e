/**
 * The shards' side of the ledger: claiming files under a lease, recording their outcomes, and
 * taking files back from dead workers. It may use {@code ledger.file}, {@code ledger.ingestion} and
 * {@code ledger.run}.
 */
package io.lading.ledger.claim;
