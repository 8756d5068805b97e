/**
 * The commands that change or repair an existing ingestion. It may use {@code cli.base} and {@code
 * cli.output}.
 */
package io.lading.cli.manage;
