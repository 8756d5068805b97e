/**
 * Rows of a table's schema as columns, which is what the Parquet writer takes. It may use {@code
 * schema}.
 */
package io.lading.schema.column;
