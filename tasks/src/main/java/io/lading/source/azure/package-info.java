/**
 * Azure Blob Storage and Data Lake Storage as a source. It may use {@code source} and {@code
 * azure}.
 */
package io.lading.source.azure;
