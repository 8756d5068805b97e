/**
 * Detects the dialect of delimited text, and splits it into rows of cells. It may use {@code
 * format}, {@code format.batch}, {@code format.text} and {@code format.grid} with its sub-packages.
 */
package io.lading.format.csv;
