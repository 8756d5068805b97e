package io.lading.schema;

import io.lading.spec.table.SchemaSpec;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Makes column names from the keys in files. */
public final class ColumnNameRules {
  private static final Pattern OTHER = Pattern.compile("[^\\p{L}\\p{M}\\p{Nd}]+");
  private static final int CACHED = 20_000;

  private final SchemaSpec.ColumnNames style;
  private final Map<String, String> identities = new ConcurrentHashMap<>();

  ColumnNameRules(SchemaSpec.ColumnNames style) {
    this.style = style;
  }

  /** The name that a key gets unless it is taken. Empty for a key that gives none. */
  public String natural(String key) {
    if (style == SchemaSpec.ColumnNames.PRESERVE) {
      return key.isBlank() ? "" : key;
    }
    String lower = Normalizer.normalize(key, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
    String trimmed = lower.replace('\u00a0', ' ').replace('\ufeff', ' ').strip();
    String name = OTHER.matcher(trimmed).replaceAll("_");
    return name.equals("_") ? "" : name;
  }

  /** Equal for keys that mean one column, unless they meet. Most engines ignore case. */
  public String identity(String key) {
    String identity = identities.get(key);
    if (identity == null) {
      String natural = natural(key);
      identity = natural.isEmpty() ? key : natural.toLowerCase(Locale.ROOT);
      if (identities.size() < CACHED) {
        identities.put(key, identity);
      }
    }
    return identity;
  }

  /** Whether the user means this column, by its name or as the files spell it. */
  public boolean refersTo(String written, String path) {
    if (identity(written).equalsIgnoreCase(path) || written.equalsIgnoreCase(path)) {
      return true;
    }
    return written.contains(".")
        && Arrays.stream(written.split("\\.", -1))
            .map(this::identity)
            .collect(Collectors.joining("."))
            .equalsIgnoreCase(path);
  }
}
