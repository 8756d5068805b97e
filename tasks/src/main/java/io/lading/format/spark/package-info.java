/**
 * Reads Parquet, ORC, Avro and XML with Spark's readers and libraries, from a local copy and in the
 * caller's thread. It may use {@code format}, {@code format.bytes}, {@code format.text} and {@code
 * spark}.
 */
package io.lading.format.spark;
