package io.lading.format;

import org.jspecify.annotations.Nullable;

/**
 * A record, or an object within one: keys as the file spells them, in its order, repeats included.
 * Neither array changes afterwards, so records with the same keys may share one.
 *
 * <p>A value is null, or one of:
 *
 * <ul>
 *   <li>{@link RecordFields}; a {@code List} of values; a {@code Map} from text to values, where
 *       the file declares a map
 *   <li>{@link Cell}, text that may stand for any type; {@code String}, a JSON string, which may
 *       yet be a date or a time; {@link DeclaredText}, which the file declares to be text
 *   <li>{@code Boolean}; {@code Long}; {@link JsonNumber}, any other JSON number
 *   <li>where the file declares the type: {@code Integer}, {@code Float}, {@code Double}, {@code
 *       BigDecimal} at its column's scale, {@code LocalDate}, {@code LocalDateTime}, {@code
 *       Instant}, {@code byte[]}
 * </ul>
 */
public final class RecordFields {
  private final String[] keys;
  private final @Nullable Object[] values;

  public RecordFields(String[] keys, @Nullable Object[] values) {
    this.keys = keys;
    this.values = values;
  }

  public String[] keys() {
    return keys;
  }

  /** The same values under other keys. */
  public RecordFields withKeys(String[] others) {
    return new RecordFields(others, values);
  }

  public @Nullable Object value(int index) {
    return values[index];
  }

  public int size() {
    return keys.length;
  }
}
