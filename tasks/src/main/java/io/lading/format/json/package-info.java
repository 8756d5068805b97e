/**
 * Reads JSON in every layout, as a stream of Jackson's tokens. It may use {@code format}, {@code
 * format.bytes} and {@code format.text}.
 */
package io.lading.format.json;
