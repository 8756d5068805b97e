/**
 * Keeps the connections to the catalog and to its storage usable. It uses no other package of
 * Lading.
 */
package io.lading.table.catalog;
