/**
 * Detects a text's encoding, and gives the JSON and CSV readers a window of valid UTF-8. It may use
 * {@code format} and {@code format.bytes}.
 */
package io.lading.format.text;
