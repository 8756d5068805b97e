package io.lading.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.lading.SpareCores;
import io.lading.format.BadFileException;
import io.lading.format.JsonNumber;
import io.lading.format.ReadResult;
import io.lading.format.RecordFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads JSON with Lading and with Jackson alone, and requires the same records or a refusal. */
public final class JacksonComparison {
  private static final JsonFactory JACKSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private JacksonComparison() {}

  /** Each record as its line and its typed values. Empty unless the text is only records. */
  static Optional<List<String>> jacksonsRecords(byte[] text) {
    List<String> records = new ArrayList<>();
    try (JsonParser parser = JACKSON.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        boolean inArray = token == JsonToken.START_ARRAY;
        do {
          token = inArray ? parser.nextToken() : token;
          if (token == JsonToken.START_OBJECT) {
            records.add(parser.currentTokenLocation().getLineNr() + ":" + typed(value(parser)));
          } else if (token != JsonToken.END_ARRAY) {
            return Optional.empty();
          }
        } while (inArray && token != JsonToken.END_ARRAY);
      }
      return Optional.of(records);
    } catch (IOException invalid) {
      return Optional.empty();
    }
  }

  private static Object value(JsonParser parser) throws IOException {
    List<String> keys = new ArrayList<>();
    List<Object> values = new ArrayList<>();
    switch (parser.currentToken()) {
      case START_OBJECT -> {
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          keys.add(parser.currentName());
          parser.nextToken();
          values.add(value(parser));
        }
        return new RecordFields(keys.toArray(String[]::new), values.toArray());
      }
      case START_ARRAY -> {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          values.add(value(parser));
        }
        return values;
      }
      default -> {
        return scalar(parser);
      }
    }
  }

  private static Object scalar(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case VALUE_STRING -> parser.getText().replaceAll("\\p{Cs}", "\uFFFD");
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? new JsonNumber(parser.getText())
              : (Object) parser.getLongValue();
      case VALUE_NUMBER_FLOAT ->
          parser.isNaN() ? (Object) parser.getDoubleValue() : new JsonNumber(parser.getText());
      case VALUE_NULL -> null;
      default -> parser.getBooleanValue();
    };
  }

  /** Unlike {@link ReadResult#rows}, it tells 1 from "1". */
  static String typed(Object value) {
    if (value instanceof RecordFields fields) {
      List<String> members = new ArrayList<>();
      for (int i = 0; i < fields.size(); i++) {
        members.add(typed(fields.keys()[i]) + "=" + typed(fields.value(i)));
      }
      return "object" + members;
    } else if (value instanceof List<?> list) {
      return list.stream().map(JacksonComparison::typed).toList().toString();
    }
    return value instanceof String text ? text.length() + "'" + text : String.valueOf(value);
  }

  /** Returns whether the text was valid. It must start with a record. */
  public static boolean check(String text, SpareCores cores) {
    byte[] bytes = text.getBytes(UTF_8);
    Optional<List<String>> expected = jacksonsRecords(bytes);
    ReadResult read;
    try {
      read =
          ReadResult.read(
              ReadResult.input("a.json", bytes, cores), "format.options.encoding=UTF-8");
    } catch (BadFileException refusal) {
      if (refusal.kind() != BadFileException.BadFileKind.LIMIT_EXCEEDED) {
        assertThat(expected).as("%s was refused: %s", text, refusal).isEmpty();
      }
      assertThat(refusal).hasMessageMatching("(?s)line \\d+: .*");
      return false;
    }
    List<String> records = new ArrayList<>();
    List<Long> lines = read.lines();
    for (RecordFields record : read.records()) {
      records.add(lines.get(records.size()) + ":" + typed(record));
    }
    assertThat(expected).as("%s was accepted", text).isPresent();
    assertThat(records).isEqualTo(expected.get());
    return true;
  }
}
