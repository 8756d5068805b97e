/**
 * Reads the sheets of Excel workbooks with the fastexcel library. It may use {@code format}, {@code
 * format.bytes} and {@code format.grid} with its sub-packages.
 */
package io.lading.format.excel;
