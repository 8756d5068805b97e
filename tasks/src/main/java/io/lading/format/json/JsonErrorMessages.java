package io.lading.format.json;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.io.JsonEOFException;

/** Rewords Jackson's errors for the person who has to fix the file. */
final class JsonErrorMessages {
  private JsonErrorMessages() {}

  static boolean isTruncation(JsonParseException error) {
    return error instanceof JsonEOFException || error.getOriginalMessage().contains("end-of-input");
  }

  /** A sentence. */
  static String explain(JsonParseException error) {
    if (isTruncation(error)) {
      return "the JSON is truncated: the file ends inside a value.";
    }
    String message = error.getOriginalMessage().lines().findFirst().orElse("");
    String cause;
    if (message.contains("comment")) {
      cause = "comments are not allowed";
    } else if (message.matches(
        "Unexpected character \\('[}\\]]'.*(field name|a value|valid value).*")) {
      cause = "a trailing comma or a missing value before '%s'".formatted(message.charAt(23));
    } else if (message.startsWith("Illegal unquoted character")) {
      cause = "a string is not closed, or holds a raw line break or control character";
    } else if (message.contains("UTF-8")
        || message.matches(".*\\(code \\d{3,} / .*|.*token '[^ -~].*")) {
      // The text is valid UTF-8 by now: Jackson says this of any such character between values.
      cause =
          "a character outside ASCII, such as a curly quote or a byte-order mark, where no string is open";
    } else {
      cause =
          message
              .replaceFirst(" ?\\((for |start marker|JSON String).*", "")
              .replaceFirst(": (was expecting|expected a valid value)$|: enable `.*", "")
              .replaceAll(" \\(code \\d+\\)", "")
              .replaceFirst("\\(('.')\\)", "$1")
              .replaceAll("\\p{Cntrl}", "?");
      cause = Character.toLowerCase(cause.charAt(0)) + cause.substring(1);
    }
    return "invalid JSON: " + cause + ".";
  }
}
