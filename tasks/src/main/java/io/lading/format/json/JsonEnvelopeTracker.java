package io.lading.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadLimits;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the JSON that surrounds the records: a top-level array, and the path to {@code
 * format.records}.
 */
final class JsonEnvelopeTracker {
  /**
   * An open array or object.
   *
   * @param rest what is left of the path inside it; null when it is off the path
   */
  private record Level(boolean array, @Nullable String rest) {}

  private static final int KEYS_SHOWN = 10;

  private final String path;
  private final Deque<Level> levels = new ArrayDeque<>();
  private final List<String> keysSeen = new ArrayList<>();
  private @Nullable String restAfterKey;
  private boolean found;
  private long startLine;

  /** The path is empty when records are at the top. */
  JsonEnvelopeTracker(String path) {
    this.path = path;
  }

  /** Whether the next value is at the top level, with no path to follow. */
  boolean atTop() {
    return levels.isEmpty() && path.isEmpty();
  }

  boolean amongRecords() {
    return !levels.isEmpty() && levels.getLast().array && "".equals(levels.getLast().rest);
  }

  /** JSON that opens the same levels, and gives the innermost array its first element. */
  String opening() {
    StringBuilder json = new StringBuilder();
    levels.forEach(level -> json.append(level.array ? "[" : "{\"\":"));
    return levels.isEmpty() ? "" : json + "{}";
  }

  /** Whether the parser's token starts a record. If not, it is taken as part of the envelope. */
  boolean isRecord(JsonParser parser, long line) throws IOException {
    JsonToken token = parser.currentToken();
    if (amongRecords() ? token != JsonToken.END_ARRAY : atTop() && token != JsonToken.START_ARRAY) {
      return true;
    }
    if (levels.isEmpty()) {
      found = path.isEmpty();
      startLine = line;
      keysSeen.clear();
    }
    if (token == JsonToken.FIELD_NAME) {
      restAfterKey = follow(levels.getLast().rest, parser.currentName());
      return false;
    }
    if (token.isStructEnd()) {
      levels.removeLast();
    } else {
      String rest =
          levels.isEmpty() ? path : levels.getLast().array ? levels.getLast().rest : restAfterKey;
      if ("".equals(rest)) {
        found = true;
        if (token != JsonToken.START_ARRAY && token != JsonToken.VALUE_NULL) {
          return true;
        }
      }
      if (token.isStructStart()) {
        open(new Level(token == JsonToken.START_ARRAY, rest), line);
      }
    }
    if (levels.isEmpty() && !found && !(token == JsonToken.END_ARRAY && keysSeen.isEmpty())) {
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "line %s: the JSON has nothing at %s, only %s. Correct format.records, or leave the file"
                  .formatted(startLine, path, keysSeen)
              + " out with source.exclude.");
    }
    return false;
  }

  private void open(Level level, long line) {
    if (levels.size() == ReadLimits.NESTING) {
      throw ReadLimits.tooDeep("line " + line);
    }
    levels.addLast(level);
  }

  /** What is left of the path after a key, which may itself have dots. */
  private @Nullable String follow(@Nullable String rest, String key) {
    if (rest == null) {
      return null;
    }
    if (!found && keysSeen.size() < KEYS_SHOWN) {
      keysSeen.add(path.substring(0, path.length() - rest.length()) + key);
    }
    if (rest.equals(key)) {
      return "";
    }
    return rest.startsWith(key + ".") ? rest.substring(key.length() + 1) : null;
  }
}
