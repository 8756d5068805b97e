/**
 * Works out a table's next schema from its present columns and the shape of new files. It may use
 * {@code schema}, {@code schema.infer} and {@code schema.value}.
 */
package io.lading.schema.evolve;
