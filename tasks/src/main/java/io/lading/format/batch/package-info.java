/**
 * The column buffers that readers fill, and the parsing of plain numbers and times in them. The
 * columns follow a file's own keys, and know nothing of a table. It may use no other part of {@code
 * format}.
 */
package io.lading.format.batch;
