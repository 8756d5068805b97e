/**
 * What a process needs to work on an ingestion alongside other processes: its services, leases, the
 * shared schema draft, and the check that ledger and table match. The stages, {@code load}, {@code
 * publish} and {@code upkeep} build on it.
 */
package io.lading.runtime;
