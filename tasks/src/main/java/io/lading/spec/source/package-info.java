/**
 * The spec's {@code source} section: paths, globs, dates and each cloud's keys. It may use {@code
 * spec.parse}.
 */
package io.lading.spec.source;
