/**
 * Converts batches of records, and published rows, to a given set of columns, and reports what does
 * not fit. It may use {@code schema}, {@code schema.column}, {@code schema.infer} and {@code
 * schema.value}.
 */
package io.lading.schema.convert;
