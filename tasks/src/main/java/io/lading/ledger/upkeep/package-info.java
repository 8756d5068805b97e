/**
 * The SQL for {@code verify} and {@code maintain}. It may use {@code ledger.commit} and the
 * packages that it uses.
 */
package io.lading.ledger.upkeep;
