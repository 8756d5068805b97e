package io.lading.schema.convert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.format.RecordFields;
import io.lading.schema.ColumnNameRules;
import io.lading.schema.ColumnRules;
import io.lading.schema.value.FolderValue;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Adds the {@code key=value} folders of a file's path to its records. The file's own keys win. */
public final class FolderColumns {
  private static final Pattern ESCAPES = Pattern.compile("(%\\p{XDigit}{2})+");
  private static final Pattern CALENDAR_PART =
      Pattern.compile(
          "(?iu).*(year|quarter|month|week|day|hour|minute|second)([_-]?(of.*|num.*|no))?"
              + "|(.*[_-])?(yy?|yr|q|mm?|mo|mon|mth|ww?|wk|dd?|dt|doy|hh?|hr|mi|min|ss?|sec"
              + "|monat|tag|stunde|mois|jour|heure|mes|d[ií]a|hora)");

  private final ColumnNameRules names;
  private final Map<String, @Nullable FolderValue> folders = new LinkedHashMap<>();
  private String[] lastKeys = {};
  private String @Nullable [] keys;
  private @Nullable Object[] added = {};

  public FolderColumns(ColumnRules rules, String relativePath) {
    this.names = rules.names();
    if (relativePath.indexOf('=') > 0) {
      readFolders(relativePath);
    }
  }

  private void readFolders(String relativePath) {
    String[] segments = relativePath.split("/", -1);
    List<String[]> pairs =
        Arrays.stream(segments, 0, segments.length - 1)
            .filter(segment -> segment.indexOf('=') > 0)
            .map(segment -> segment.split("=", 2))
            .toList();
    List<String> levels = pairs.stream().map(pair -> unescape(pair[0])).toList();
    for (int i = 0; i < pairs.size(); i++) {
      String key = levels.get(i);
      String value = unescape(pairs.get(i)[1]);
      // Of several levels with one key, the innermost has the plain name.
      long inner = levels.stream().skip(i + 1L).filter(key::equals).count();
      boolean absent = value.isEmpty() || value.equals("__HIVE_DEFAULT_PARTITION__");
      String name = key;
      for (long suffix = inner + 1;
          inner > 0 && (levels.contains(name) || folders.containsKey(name));
          suffix++) {
        name = key + "_" + suffix;
      }
      folders.put(
          name,
          absent
              ? null
              : new FolderValue(
                  value, value.length() <= 3 && CALENDAR_PART.matcher(key).matches()));
    }
  }

  public RecordFields addTo(RecordFields record) {
    if (folders.isEmpty()) {
      return record;
    }
    if (keys == null || !Arrays.equals(lastKeys, record.keys())) {
      lastKeys = record.keys();
      keys = extend(lastKeys);
    }
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < record.size(); i++) {
      values[i] = record.value(i);
    }
    System.arraycopy(added, 0, values, record.size(), added.length);
    return new RecordFields(keys, values);
  }

  private String[] extend(String[] own) {
    Set<String> present = Arrays.stream(own).map(names::identity).collect(Collectors.toSet());
    List<String> extended = new ArrayList<>(List.of(own));
    List<@Nullable Object> values = new ArrayList<>();
    folders.forEach(
        (key, value) -> {
          if (!present.contains(names.identity(key))) {
            extended.add(key);
            values.add(value);
          }
        });
    added = values.toArray();
    return extended.toArray(String[]::new);
  }

  // Hive and Spark write ':' and the like as %3A, and leave '+' and a lone '%' alone.
  private static String unescape(String text) {
    return ESCAPES
        .matcher(text)
        .replaceAll(
            escapes -> {
              String decoded = URLDecoder.decode(escapes.group(), UTF_8);
              return Matcher.quoteReplacement(
                  decoded.contains("\ufffd") ? escapes.group() : decoded);
            });
  }
}
