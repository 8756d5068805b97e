/**
 * Measures the processor time and the requests to stores that runs use. The clouds' SDKs find its
 * counters through resources of the jar, so that they also count in the clients that Iceberg makes.
 * It uses no other package.
 */
package io.lading.usage;
