/**
 * The spec's {@code schema}, {@code transforms} and {@code table} sections. It may use {@code
 * spec.parse}.
 */
package io.lading.spec.table;
