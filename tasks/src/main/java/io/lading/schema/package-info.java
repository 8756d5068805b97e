/**
 * Describes a table's columns and the spec's rules for them. The sub-packages turn a file's columns
 * into the table's: {@code value}, {@code infer}, {@code evolve}, {@code convert} and {@code
 * column}. None of them does I/O. They may use {@code format} and Iceberg's types.
 */
package io.lading.schema;
