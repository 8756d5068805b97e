package io.lading.schema.value;

import io.lading.format.Cell;

/**
 * The value of a {@code key=value} folder. Unlike a {@link Cell}, it goes into a column of numbers
 * even if it has leading zeros.
 *
 * @param isCalendarPart whether its key is a month, an hour or the like, whose zeros only pad it
 */
public record FolderValue(String text, boolean isCalendarPart) {
  /** Whether a column of numbers would lose zeros that are part of it. */
  public boolean hasLeadingZeros() {
    return !isCalendarPart
        && text.length() > 1
        && text.charAt(0) == '0'
        && Character.isDigit(text.charAt(1));
  }
}
