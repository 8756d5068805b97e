/** The SQL for {@code relocate}. It may use {@code ledger.commit} and the packages that it uses. */
package io.lading.ledger.relocate;
