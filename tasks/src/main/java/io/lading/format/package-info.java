/**
 * What all readers have in common: batches of records, their values, and the limits on a file. The
 * readers are in sub-packages. None of them decides a column's name or type, or uses the ledger or
 * a table.
 */
package io.lading.format;
