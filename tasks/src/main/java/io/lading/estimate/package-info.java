/**
 * Estimates the rows, size, time and cost of loading a source, from its listing, a sample and the
 * ledger. It writes nothing, and may use {@code preview} and what that uses.
 */
package io.lading.estimate;
