/**
 * What a spec from the API may access, and the changes to tenants and tokens. It may use {@code
 * ledger}.
 */
package io.lading.access;
