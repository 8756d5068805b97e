/**
 * The ingestion spec, parsed and validated. Each sub-package holds some of its sections. Every
 * other package may use {@code spec}, and it uses only {@code io.lading}.
 */
package io.lading.spec;
