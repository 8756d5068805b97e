/**
 * Reads typed values from a spec, with errors that name the key. It uses no other package of {@code
 * spec}.
 */
package io.lading.spec.parse;
