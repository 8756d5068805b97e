/**
 * Detects and splits columns that are lined up with spaces. It may use {@code format}, {@code
 * format.text} and {@code format.grid}.
 */
package io.lading.format.aligned;
