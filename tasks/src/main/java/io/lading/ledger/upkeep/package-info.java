/**
 * The SQL for {@code verify}, {@code maintain}, {@code reset}, {@code unload} and {@code dismiss}.
 * It may use {@code ledger.commit} and the packages that it uses.
 */
package io.lading.ledger.upkeep;
