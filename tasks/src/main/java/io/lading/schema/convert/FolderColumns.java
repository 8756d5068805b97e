package io.lading.schema.convert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.format.RecordBatch;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.MemberColumn;
import io.lading.format.batch.ObjectColumns;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.ColumnNameRules;
import io.lading.schema.ColumnRules;
import io.lading.schema.value.FolderValue;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

  public void addTo(RecordBatch batch) {
    if (folders.isEmpty()) {
      return;
    }
    ValueColumn records = batch.records();
    ObjectColumns objects = records.objects();
    Map<String, MemberColumn> columns = new LinkedHashMap<>();
    folders.keySet().forEach(key -> columns.put(key, objects.extraMember(key)));
    List<List<MemberColumn>> addedTo =
        objects.keyLists().stream().map(keys -> missingFrom(keys, columns)).toList();
    objects.extendKeyLists(keys -> addedTo.get((int) keys.word()));
    folders.forEach(
        (key, value) -> {
          if (value != null) {
            fill(records, addedTo, Objects.requireNonNull(columns.get(key)), value);
          }
        });
  }

  private List<MemberColumn> missingFrom(KeyList keys, Map<String, MemberColumn> columns) {
    Set<String> present =
        Arrays.stream(keys.keys()).map(names::identity).collect(Collectors.toSet());
    return columns.values().stream()
        .filter(column -> !present.contains(names.identity(column.key())))
        .toList();
  }

  private static void fill(
      ValueColumn records,
      List<List<MemberColumn>> addedTo,
      MemberColumn column,
      FolderValue value) {
    long word = records.storage().box(value);
    for (int record = 0; record < records.size(); record++) {
      if (addedTo.get((int) records.words()[record]).contains(column)) {
        column.values().add(record, ValueTag.BOXED, word);
      }
    }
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
