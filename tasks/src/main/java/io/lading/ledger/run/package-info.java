/** Opens and ends runs, and counts their files. It may use {@code ledger.ingestion}. */
package io.lading.ledger.run;
