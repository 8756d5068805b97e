/**
 * Reads a table's rows without Spark, and finds the data files that have certain rows or values.
 */
package io.lading.table.read;
