/**
 * Keeps a Delta log over a table's data files. It is written here, because Delta Kernel's public
 * API cannot remove files, and refuses a log that shuts other writers out. It may use the rest of
 * {@code table}, apart from {@code upkeep} and {@code commit}.
 */
package io.lading.table.delta;
