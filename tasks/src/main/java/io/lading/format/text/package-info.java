/**
 * Detects a text's encoding, and gives the JSON and CSV readers valid UTF-8, as a window or in
 * blocks. It may use {@code format}, {@code format.batch} and {@code format.bytes}.
 */
package io.lading.format.text;
