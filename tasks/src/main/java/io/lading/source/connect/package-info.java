/**
 * Chooses the implementation for a spec's source. It may use every other package of {@code source}.
 */
package io.lading.source.connect;
