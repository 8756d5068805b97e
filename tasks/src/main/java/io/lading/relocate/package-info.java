/**
 * Makes a moved or copied home work in its new place: its tables, its ledger, and the ingestions
 * whose sources came along. It may use {@code home}, {@code publish} and the packages that they
 * use.
 */
package io.lading.relocate;
