/**
 * What {@code maintain}, {@code verify} and {@code reset} do to a table. It may use the rest of
 * {@code table}.
 */
package io.lading.table.upkeep;
