/**
 * The commands that set up and run a load: {@code preview}, {@code apply}, {@code ingest} and
 * {@code run}. It may use {@code cli.base} and {@code cli.output}.
 */
package io.lading.cli.load;
