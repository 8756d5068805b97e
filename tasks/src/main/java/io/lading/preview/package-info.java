/**
 * Looks at a source without loading it: the preview and the connection check. It reads files with
 * {@code load}, and writes nothing.
 */
package io.lading.preview;
