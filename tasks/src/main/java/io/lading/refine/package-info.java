/**
 * What Spark does between staging and the commit: transforms, merges, overwrites and sorting. It
 * may use {@code table}, {@code schema} and {@code spark}, and does not use the ledger.
 */
package io.lading.refine;
