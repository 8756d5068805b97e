/**
 * Describes a table's columns and the spec's rules for them. The sub-packages turn records into
 * rows: {@code value}, {@code infer}, {@code evolve} and {@code convert}. None of them does I/O.
 * They may use {@code format} and Iceberg's types.
 */
package io.lading.schema;
