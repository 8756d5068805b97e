/**
 * Raises and sends alerts, and finds the ingestions that are due to run. It may use {@code
 * runtime}, {@code alert} and {@code ledger}.
 */
package io.lading.monitor;
