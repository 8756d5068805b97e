/**
 * The record of ingestions, runs and files in PostgreSQL, and the queue that shards share. {@code
 * Ledger} gives access to the sub-packages, which hold all of the SQL. None of them uses Iceberg.
 *
 * <p>A transaction that changes several files locks its ingestion's row first, and a claim never
 * waits for a file, so there are no deadlocks. Every transaction is safe to repeat after its reply
 * was lost.
 */
package io.lading.ledger;
