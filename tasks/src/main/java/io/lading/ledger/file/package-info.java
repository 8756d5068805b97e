/**
 * A file's statuses and error types, the transitions between statuses, and queueing files again. It
 * may use {@code ledger.db}.
 */
package io.lading.ledger.file;
