/**
 * Detects and splits columns that are lined up with spaces. It may use {@code format}, {@code
 * format.text} and {@code format.grid} with its sub-packages.
 */
package io.lading.format.aligned;
