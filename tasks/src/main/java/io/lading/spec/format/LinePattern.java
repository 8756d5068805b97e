package io.lading.spec.format;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Checks {@code format.options.pattern}. RE2/J matches it in time that is linear in the line. */
final class LinePattern {
  /** RE2/J expands counted repeats when it compiles, and nested ones multiply. */
  private static final long MAX_EXPANDED_SIZE = 20_000;

  private static final java.util.regex.Pattern TOKEN =
      java.util.regex.Pattern.compile(
          "(?s)\\\\Q.*?(?:\\\\E|$)|\\\\.|\\[\\^?]?(?:\\\\.|[^]\\\\])*+]|\\{(?:\\d{1,4},)?(\\d{1,4}),?}|.");

  private LinePattern() {}

  static String check(String pattern) {
    if (expandedSize(pattern) > MAX_EXPANDED_SIZE) {
      throw new IllegalArgumentException(
          "its counted repeats make it too large. Use * or + in place of {n}");
    }
    try {
      if (Pattern.compile(pattern).namedGroups().isEmpty()) {
        throw new IllegalArgumentException(
            "expected a named group for each column, such as (?<level>\\w+)");
      }
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "%s at %s. The syntax is RE2's, which has no look-around and no back-references"
              .formatted(e.getDescription(), e.getPattern()),
          e);
    }
    return pattern;
  }

  private static long expandedSize(String pattern) {
    Deque<Long> outer = new ArrayDeque<>();
    long size = 0;
    long last = 0;
    for (var token : TOKEN.matcher(pattern).results().toList()) {
      if (token.group().equals("(")) {
        outer.push(size);
        size = 0;
      } else if (token.group().equals(")") && !outer.isEmpty()) {
        last = size;
        size += outer.pop();
      } else if (token.group(1) != null) {
        long repeated = last * Math.max(1, Long.parseLong(token.group(1)));
        size += repeated - last;
        last = repeated;
      } else {
        last = 1;
        size++;
      }
      if (size > MAX_EXPANDED_SIZE) {
        break;
      }
    }
    return size;
  }
}
