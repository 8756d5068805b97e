/**
 * What commands are built from: base classes, exit statuses, and the connections that a command
 * opens. It may use {@code cli.output}.
 */
package io.lading.cli.base;
