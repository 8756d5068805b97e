/**
 * Detects a file's format and opens the reader for it. A new format is added here. It may use every
 * other package of {@code format}, and {@code spark}.
 */
package io.lading.format.detect;
