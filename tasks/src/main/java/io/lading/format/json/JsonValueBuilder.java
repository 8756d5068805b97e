package io.lading.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.lading.format.JsonNumber;
import io.lading.format.ReadLimits;
import io.lading.format.RecordFields;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the values of one file's records from a parser's tokens. */
final class JsonValueBuilder {
  /** The record has too many bytes or values. */
  static final class TooLarge extends IOException {}

  private final KeyArrayCache keyArrays;
  private final int maxValues;

  // Open objects and arrays keep their members here, so each is allocated once, at its size.
  private String[] keys = new String[64];
  private @Nullable Object[] members = new Object[64];
  private int top;
  private int budget;
  private long line;
  private long firstMendedLine;

  JsonValueBuilder(KeyArrayCache keyArrays, int maxRecordSize) {
    this.keyArrays = keyArrays;
    this.maxValues = maxRecordSize / ReadLimits.BYTES_PER_VALUE;
  }

  /** The value that starts with the parser's current token. */
  @Nullable Object read(JsonParser parser, long startLine) throws IOException {
    top = 0;
    budget = maxValues;
    line = startLine;
    return value(parser, parser.currentToken(), 1);
  }

  List<String> warnings() {
    return firstMendedLine == 0
        ? List.of()
        : List.of(
            "Line %s has half of a surrogate pair, which is no character. Each became U+FFFD."
                .formatted(firstMendedLine));
  }

  private @Nullable Object value(JsonParser parser, JsonToken token, int depth) throws IOException {
    return switch (token) {
      case VALUE_STRING -> wellFormed(parser.getText());
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? new JsonNumber(parser.getText())
              : (Object) parser.getLongValue();
      case VALUE_NUMBER_FLOAT ->
          parser.isNaN() ? (Object) parser.getDoubleValue() : new JsonNumber(parser.getText());
      case VALUE_TRUE -> true;
      case VALUE_FALSE -> false;
      case START_OBJECT -> object(parser, depth);
      case START_ARRAY -> array(parser, depth);
      default -> null;
    };
  }

  private RecordFields object(JsonParser parser, int depth) throws IOException {
    int base = enter(depth);
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      push(value(parser, parser.nextToken(), depth + 1));
      keys[top - 1] = key;
    }
    String[] names = keyArrays.of(keys, base, top);
    return new RecordFields(names, pop(base));
  }

  private List<@Nullable Object> array(JsonParser parser, int depth) throws IOException {
    int base = enter(depth);
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      push(value(parser, token, depth + 1));
    }
    return Arrays.asList(pop(base));
  }

  private int enter(int depth) {
    if (depth > ReadLimits.NESTING) {
      throw ReadLimits.tooDeep("line " + line);
    }
    return top;
  }

  private void push(@Nullable Object member) throws TooLarge {
    if (--budget < 0) {
      throw new TooLarge();
    }
    if (top == members.length) {
      members = Arrays.copyOf(members, top * 2);
      keys = Arrays.copyOf(keys, top * 2);
    }
    members[top++] = member;
  }

  private @Nullable Object[] pop(int base) {
    @Nullable Object[] popped = new Object[top - base];
    System.arraycopy(members, base, popped, 0, popped.length);
    top = base;
    return popped;
  }

  // An escape can spell half of a pair, which Parquet would store as '?' without a word.
  private String wellFormed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        String mended = text.replaceAll("\\p{Cs}", "\uFFFD");
        if (firstMendedLine == 0 && !mended.equals(text)) {
          firstMendedLine = line;
        }
        return mended;
      }
    }
    return text;
  }
}
