/**
 * A file's bytes before they are parsed: signatures, decompression with a size limit, and local
 * copies. It may use {@code format}.
 */
package io.lading.format.bytes;
