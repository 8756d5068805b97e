/** Starts and stops the PostgreSQL server inside a Lading home. It may use {@code ledger.db}. */
package io.lading.embedded;
