/**
 * Finds the incidents that deserve an alert, and keeps each alert until it is sent. It may use
 * {@code ledger.ingestion}.
 */
package io.lading.ledger.alert;
