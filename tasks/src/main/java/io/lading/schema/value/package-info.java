/**
 * Parses, classifies and formats single values: numbers, dates, times and text. It uses no other
 * package of {@code schema}.
 */
package io.lading.schema.value;
