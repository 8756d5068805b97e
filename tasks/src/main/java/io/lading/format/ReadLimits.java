package io.lading.format;

import io.lading.QuantityFormat;
import io.lading.format.BadFileException.BadFileKind;

/**
 * The limits on a file's records, which keep any one file from exhausting a worker's memory or
 * stack.
 */
public final class ReadLimits {
  public static final int NESTING = 100;
  public static final int COLUMNS = 10_000;

  /** A parsed value takes far more memory than its text, so the values are limited too. */
  public static final int BYTES_PER_VALUE = 16;

  private ReadLimits() {}

  /** The refusal of a record, with words to follow the limit, such as its likely cause. */
  public static BadFileException recordTooLarge(long line, int limit, String detail) {
    return exceeded(
        "line %s: the record is larger than the limit of %s%s. If it is meant to be so large, raise"
                .formatted(line, QuantityFormat.formatSize(limit), detail)
            + " format.options.max_record_size.");
  }

  public static BadFileException tooDeep(String where) {
    return exceeded(
        "%s: nested deeper than the limit of %s levels. Flatten the records."
            .formatted(where, NESTING));
  }

  public static BadFileException tooWide(String where) {
    return exceeded(
        "%s: more than the limit of %s. Split the file by columns."
            .formatted(where, QuantityFormat.format(COLUMNS, "column")));
  }

  public static BadFileException exceeded(String message) {
    return new BadFileException(BadFileKind.LIMIT_EXCEEDED, message);
  }
}
