/**
 * The commands for tenants, tokens and the audit log. It may use {@code cli.base} and {@code
 * cli.output}.
 */
package io.lading.cli.access;
