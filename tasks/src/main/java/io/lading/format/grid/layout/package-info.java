/**
 * Finds where a table starts among a file's first rows: its titles, its header and its columns'
 * names. It may use {@code format} and {@code format.grid}.
 */
package io.lading.format.grid.layout;
