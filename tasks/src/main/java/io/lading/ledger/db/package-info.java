/**
 * Connections, transactions and migrations. Every other package of the ledger uses this one, and it
 * uses none of them.
 */
package io.lading.ledger.db;
