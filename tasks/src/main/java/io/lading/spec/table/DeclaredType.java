package io.lading.spec.table;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A type in {@code schema.columns}. A struct's fields are declared by their dotted paths. */
public sealed interface DeclaredType {
  /** A primitive type, under Iceberg's name for it. */
  record Scalar(String name) implements DeclaredType {}

  /** {@code list<element>}. */
  record ListOf(DeclaredType element) implements DeclaredType {}

  /** {@code map<string, value>}. */
  record MapOf(DeclaredType value) implements DeclaredType {}

  /** Throws {@link IllegalArgumentException} with what it expected. */
  static DeclaredType parse(String text) {
    String type = text.toLowerCase(Locale.ROOT).replace(" ", "");
    Matcher container = Pattern.compile("(list<|array<|map<string,)(.+)>").matcher(type);
    if (container.matches()) {
      DeclaredType inner = parse(container.group(2));
      return type.startsWith("map") ? new MapOf(inner) : new ListOf(inner);
    }
    Matcher decimal = Pattern.compile("decimal\\((\\d\\d?)(?:,(\\d\\d?))?\\)").matcher(type);
    if (decimal.matches()) {
      int precision = Integer.parseInt(decimal.group(1));
      int scale = decimal.group(2) == null ? 0 : Integer.parseInt(decimal.group(2));
      if (precision < 1 || precision > 38 || scale > precision) {
        throw new IllegalArgumentException(
            "a decimal has 1 to 38 digits, and no more in its scale");
      }
      return new Scalar("decimal(" + precision + "," + scale + ")");
    }
    List<String> names =
        List.of(
            "boolean",
            "int",
            "long",
            "float",
            "double",
            "date",
            "timestamp",
            "timestamptz",
            "string",
            "binary");
    String name =
        Map.of(
                "bool",
                "boolean",
                "integer",
                "int",
                "bigint",
                "long",
                "text",
                "string",
                "varchar",
                "string",
                "timestamp_ntz",
                "timestamp")
            .getOrDefault(type, type);
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          "expected %s, decimal(P,S), list<T> or map<string,T>"
              .formatted(String.join(", ", names)));
    }
    return new Scalar(name);
  }
}
