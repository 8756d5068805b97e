/** Google Cloud Storage as a source. It may use {@code source}. */
package io.lading.source.gcs;
