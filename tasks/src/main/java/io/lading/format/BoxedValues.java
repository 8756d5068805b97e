package io.lading.format;

import io.lading.ArraySpan;
import io.lading.format.batch.EntryColumns;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Converts between the values in a column and the objects that {@link RecordFields} describes. The
 * objects are for libraries' readers, and for the few values that need a closer look.
 */
public final class BoxedValues {
  private static final long MICROS = 1_000_000;

  /** Up to these, microseconds since 1970 fit in a long. */
  private static final long MOST_DAYS = 100_000_000;

  private static final long MOST_SECONDS = MOST_DAYS * 86_400;

  private BoxedValues() {}

  public static Object at(ValueColumn column, int index) {
    long word = column.words()[index];
    return switch (column.tags()[index]) {
      case ValueTag.CELL -> new Cell(column.text().text(word));
      case ValueTag.STRING -> column.text().text(word);
      case ValueTag.JSON_NUMBER -> new JsonNumber(column.text().text(word));
      case ValueTag.DECLARED_TEXT -> new DeclaredText(column.text().text(word));
      case ValueTag.BINARY -> column.text().copy(word);
      case ValueTag.BOOLEAN -> word != 0;
      case ValueTag.INTEGER -> (Object) (int) word;
      case ValueTag.LONG -> (Object) word;
      case ValueTag.FLOAT -> (Object) (float) Double.longBitsToDouble(word);
      case ValueTag.DOUBLE -> (Object) Double.longBitsToDouble(word);
      case ValueTag.DATE -> LocalDate.ofEpochDay(word);
      case ValueTag.TIMESTAMP -> LocalDateTime.ofInstant(instant(word), ZoneOffset.UTC);
      case ValueTag.INSTANT -> instant(word);
      case ValueTag.OBJECT -> fields(column.objects().keysOf(word), index);
      case ValueTag.LIST -> list(column.lists(), word);
      case ValueTag.MAP -> map(column.maps(), word);
      default -> column.storage().unbox(word);
    };
  }

  private static Instant instant(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }

  private static @Nullable Object ownedBy(ValueColumn column, int owner) {
    int index = column.indexOf(owner);
    return index < 0 ? null : at(column, index);
  }

  private static RecordFields fields(KeyList keys, int object) {
    @Nullable Object[] values = new Object[keys.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = ownedBy(keys.member(i).values(), object);
    }
    return new RecordFields(keys.keys(), values);
  }

  private static List<@Nullable Object> list(EntryColumns entries, long span) {
    List<@Nullable Object> elements = new ArrayList<>(ArraySpan.length(span));
    for (int entry = ArraySpan.start(span); entry < ArraySpan.end(span); entry++) {
      elements.add(ownedBy(entries.values(), entry));
    }
    return elements;
  }

  private static Map<String, @Nullable Object> map(EntryColumns entries, long span) {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    ValueColumn keys = entries.keys();
    for (int entry = ArraySpan.start(span); entry < ArraySpan.end(span); entry++) {
      map.put(keys.text().text(keys.words()[entry]), ownedBy(entries.values(), entry));
    }
    return map;
  }

  /** Adds a value to a column, unless it is null. */
  public static void add(ValueColumn column, int owner, @Nullable Object value) {
    // The usual classes go first, since a test for an interface is slow where it fails.
    if (value instanceof DeclaredText declared) {
      column.add(owner, ValueTag.DECLARED_TEXT, column.text().add(declared.text()));
    } else if (value instanceof Cell cell) {
      column.add(owner, ValueTag.CELL, column.text().add(cell.text()));
    } else if (value instanceof Long whole) {
      column.add(owner, ValueTag.LONG, whole);
    } else if (value instanceof String text) {
      column.add(owner, ValueTag.STRING, column.text().add(text));
    } else if (value instanceof Double fraction) {
      column.add(owner, ValueTag.DOUBLE, Double.doubleToLongBits(fraction));
    } else if (value instanceof Boolean flag) {
      column.add(owner, ValueTag.BOOLEAN, flag ? 1 : 0);
    } else if (value instanceof RecordFields fields) {
      column.add(owner, ValueTag.OBJECT, addMembers(column, fields).word());
    } else if (value != null) {
      addRarer(column, owner, value);
    }
  }

  private static void addRarer(ValueColumn column, int owner, Object value) {
    if (value instanceof Integer whole) {
      column.add(owner, ValueTag.INTEGER, whole);
    } else if (value instanceof Instant time && fitsMicros(time)) {
      column.add(owner, ValueTag.INSTANT, micros(time));
    } else if (value instanceof LocalDateTime time && fitsMicros(time.toInstant(ZoneOffset.UTC))) {
      column.add(owner, ValueTag.TIMESTAMP, micros(time.toInstant(ZoneOffset.UTC)));
    } else if (value instanceof LocalDate date && Math.abs(date.toEpochDay()) < MOST_DAYS) {
      column.add(owner, ValueTag.DATE, date.toEpochDay());
    } else if (value instanceof Float fraction) {
      column.add(owner, ValueTag.FLOAT, Double.doubleToLongBits(fraction));
    } else if (value instanceof JsonNumber number) {
      column.add(owner, ValueTag.JSON_NUMBER, column.text().add(number.text()));
    } else if (value instanceof byte[] bytes) {
      column.add(owner, ValueTag.BINARY, column.text().add(bytes));
    } else if (value instanceof List<?> list) {
      column.add(owner, ValueTag.LIST, addElements(column.lists(), list));
    } else if (value instanceof Map<?, ?> map) {
      column.add(owner, ValueTag.MAP, addEntries(column.maps(), map));
    } else {
      column.add(owner, ValueTag.BOXED, column.storage().box(value));
    }
  }

  /** Adds the members of the object that is added to the column next. */
  static KeyList addMembers(ValueColumn column, RecordFields fields) {
    KeyList keys = column.objects().withKeys(fields.keys());
    for (int i = 0; i < keys.size(); i++) {
      add(keys.member(i).values(), column.size(), fields.value(i));
    }
    return keys;
  }

  private static long addElements(EntryColumns entries, List<?> list) {
    int first = entries.count();
    for (Object element : list) {
      add(entries.values(), entries.add(), element);
    }
    return ArraySpan.of(first, list.size());
  }

  private static long addEntries(EntryColumns entries, Map<?, ?> map) {
    int first = entries.count();
    for (Map.Entry<?, ?> pair : map.entrySet()) {
      int entry = entries.add();
      add(entries.keys(), entry, new DeclaredText(pair.getKey().toString()));
      add(entries.values(), entry, pair.getValue());
    }
    return ArraySpan.of(first, map.size());
  }

  private static boolean fitsMicros(Instant time) {
    return time.getNano() % 1000 == 0 && Math.abs(time.getEpochSecond()) < MOST_SECONDS;
  }

  private static long micros(Instant time) {
    return time.getEpochSecond() * MICROS + time.getNano() / 1000;
  }
}
