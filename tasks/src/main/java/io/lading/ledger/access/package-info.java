/** Stores tenants, their tokens, and the audit log. It may use {@code ledger.ingestion}. */
package io.lading.ledger.access;
