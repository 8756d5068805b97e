/** Prints tables, rows, progress and logs. It uses no other package of {@code cli}. */
package io.lading.cli.output;
