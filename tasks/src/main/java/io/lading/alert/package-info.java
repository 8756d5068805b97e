/** Formats alerts for each kind of receiver, and sends them. It does not use the ledger. */
package io.lading.alert;
