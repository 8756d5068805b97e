/**
 * Rows of cells, whether they come from delimited text, aligned columns or a sheet, and what
 * describes the table in them. It may use {@code format}.
 */
package io.lading.format.grid;
