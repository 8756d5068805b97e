/**
 * Reads JSON in every layout. It may use {@code format}, {@code format.batch}, {@code format.bytes}
 * and {@code format.text}.
 */
package io.lading.format.json;
