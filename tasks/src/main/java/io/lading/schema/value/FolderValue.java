package io.lading.schema.value;

import io.lading.format.Cell;

/**
 * The value of a {@code key=value} folder. Unlike a {@link Cell}, it may be a number even if it has
 * leading zeros.
 */
public record FolderValue(String text) {}
