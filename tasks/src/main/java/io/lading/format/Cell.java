package io.lading.format;

/**
 * Text from a format without types, such as CSV. An unquoted empty cell is null instead. So is a
 * quoted one if the file quotes all of its cells.
 */
public record Cell(String text) {}
