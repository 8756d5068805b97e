/**
 * Reads delimited text, and detects its dialect, its header and where its table starts. It may use
 * {@code format} and {@code format.text}.
 */
package io.lading.format.csv;
