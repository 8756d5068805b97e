/**
 * Finds the table in rows of cells, whether they come from delimited text, aligned columns or a
 * sheet: its titles, header, notes and totals, and where a second table starts. It may use {@code
 * format}.
 */
package io.lading.format.grid;
