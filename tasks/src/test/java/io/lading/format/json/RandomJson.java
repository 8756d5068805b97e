package io.lading.format.json;

import java.util.List;
import java.util.Random;

/** Writes valid JSON in every spelling that the grammar allows. */
final class RandomJson {
  private static final List<String> PIECES =
      List.of(
          "a",
          "bc",
          "key",
          " ",
          "é",
          "€",
          "😀",
          "\\n",
          "\\\"",
          "\\\\",
          "\\/",
          "\\t\\b\\f\\r",
          "\\u0041",
          "\\u00e9",
          "\\u20AC",
          "\\ud83d\\uDE00",
          "\\u0000",
          "{",
          "},{",
          ":",
          "1234567",
          "\u007f");
  private static final List<String> WORDS =
      List.of(
          "true",
          "false",
          "null",
          "0",
          "-0",
          "-0.0",
          "1e5",
          "1E+5",
          "-1.25e-7",
          "NaN",
          "Infinity",
          "-Infinity",
          "+INF",
          "9223372036854775807",
          "9223372036854775808",
          "-9223372036854775808",
          "-9223372036854775809",
          "18446744073709551617",
          "\"\\ud83d\"",
          "\"\\ude00\\ud83d!\"");
  private static final List<String> KEYS =
      List.of("a", "ab", "abcdefg", "abcdefgh", "abcdefghi", "", "\\u0061", "a\\\"", "é", "A");
  private static final List<String> SPACES = List.of(" ", "\t", "\n", "\r\n", "\r", "  ");

  private final Random random;
  private final int spaceOdds;
  private final int keyOdds;

  RandomJson(Random random) {
    this.random = random;
    this.spaceOdds = random.nextBoolean() ? 3 : 1000;
    this.keyOdds = random.nextBoolean() ? 2 : 20;
  }

  /** So many records, as lines, joined, or in an array. */
  String document(int records) {
    int layout = random.nextInt(5);
    String separator = List.of("\n", "\r\n", "", ",", ",\n").get(layout);
    StringBuilder text = new StringBuilder(layout < 3 ? "" : "[");
    for (int i = 0; i < records; i++) {
      text.append(i == 0 ? "" : separator + space()).append(object(0));
    }
    return text.append(layout < 3 ? separator : "]").toString();
  }

  String object(int depth) {
    StringBuilder text = new StringBuilder("{").append(space());
    int size = random.nextInt(keyOdds) == 0 ? random.nextInt(6) : 4;
    for (int i = 0; i < size; i++) {
      String key =
          random.nextInt(keyOdds) > 0 ? KEYS.get(i) : random.nextBoolean() ? pick(KEYS) : pieces();
      text.append(i == 0 ? "" : "," + space()).append('"').append(key).append('"');
      text.append(space()).append(':').append(space()).append(value(depth + 1)).append(space());
    }
    return text.append('}').toString();
  }

  private String value(int depth) {
    return switch (random.nextInt(depth > 3 ? 8 : 10)) {
      case 0, 1, 2 -> '"' + pieces() + '"';
      case 3, 4 -> pick(WORDS);
      case 5, 6 -> Long.toString(random.nextLong() >> random.nextInt(64));
      case 7 -> Double.toString(random.nextGaussian() * Math.pow(10, random.nextInt(30) - 15));
      case 8 -> object(depth);
      default -> list(depth);
    };
  }

  private String list(int depth) {
    StringBuilder text = new StringBuilder("[").append(space());
    for (int i = 0, size = random.nextInt(4); i < size; i++) {
      text.append(i == 0 ? "" : "," + space()).append(value(depth + 1)).append(space());
    }
    return text.append(']').toString();
  }

  private String pieces() {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(7); i > 0; i--) {
      text.append(pick(PIECES));
    }
    return text.toString();
  }

  private String space() {
    return random.nextInt(spaceOdds) == 0 ? pick(SPACES) : "";
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
