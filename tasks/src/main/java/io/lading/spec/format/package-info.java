/**
 * The spec's {@code format} section and its options. It may use {@code spec.parse} and {@code
 * spec.run}.
 */
package io.lading.spec.format;
