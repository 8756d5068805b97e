/**
 * Reads the rows below a table's header, and finds its bad records, notes and totals, and where a
 * second table starts. It may use {@code format}, {@code format.grid} and {@code
 * format.grid.layout}.
 */
package io.lading.format.grid.body;
