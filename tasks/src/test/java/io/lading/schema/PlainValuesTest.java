package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.Cell;
import io.lading.format.JsonNumber;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import org.apache.iceberg.types.Type;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Values that are parsed in place must get what the schema rules give each of them. */
class PlainValuesTest {
  private static final List<String> ODD =
      List.of(
          "",
          "NA",
          "null",
          "-",
          "true",
          "FALSE",
          "007",
          "-0",
          "-0.0",
          "1.",
          ".5",
          "+1",
          " 1",
          "4E2",
          "1e-05",
          "1.5e",
          "1.0E400",
          "1.0E-400",
          "(12)",
          "1,234,567",
          "12%",
          "Infinity",
          "word",
          "9007199254740993",
          "9223372036854775807",
          "9223372036854775808",
          "-9223372036854775808",
          "9007199254740993.0",
          "0.1000000000000000055511",
          "31/01/2026",
          "Jan 5 2026",
          "0000-00-00",
          "2026-02-30",
          "2026-01-01T00:00:00.0000001Z",
          "12ab34",
          "1-Jan-2026",
          "1e5a",
          "-999");

  private static String text(Random random, int family) {
    Instant time =
        Instant.ofEpochSecond(
            random.nextInt(), 1000L * random.nextInt(2) * random.nextInt(999_999));
    BigDecimal fraction =
        BigDecimal.valueOf(
            random.nextLong() >> random.nextInt(64),
            1 + random.nextInt(random.nextBoolean() ? 4 : 24));
    return switch (family) {
      case 0 -> Long.toString(random.nextLong() >> random.nextInt(64));
      case 1 -> Integer.toString(random.nextInt(2000) - 1000);
      case 2 -> fraction.toPlainString();
      case 3 -> fraction.toPlainString().replace('.', ',');
      case 4 -> String.format(Locale.ROOT, "%.3f", random.nextGaussian() * 600);
      case 5 -> String.format(Locale.GERMANY, "%.3f", random.nextGaussian() * 600);
      case 6 -> Double.toString(random.nextGaussian() * Math.pow(10, random.nextInt(40) - 20));
      case 7 -> LocalDate.ofInstant(time, ZoneOffset.UTC).toString();
      case 8 -> LocalDateTime.ofInstant(time, ZoneOffset.UTC).toString();
      case 9 ->
          OffsetDateTime.ofInstant(time, ZoneOffset.ofTotalSeconds(1800 * random.nextInt(-9, 9)))
              .toString();
      case 10 -> Boolean.toString(random.nextBoolean());
      default -> ODD.get(random.nextInt(ODD.size()));
    };
  }

  private static Object asJson(String text) {
    if (text.matches("-?(0|[1-9]\\d{0,17})")) {
      return Long.valueOf(text);
    }
    return text.matches("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?") ? new JsonNumber(text) : text;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "schema.on_conflict=hold",
        "schema.on_conflict=rescue",
        "format.options.decimal=','",
        "format.options.decimal='.'",
        "format.options.null_values=['-999', '', 'true', '0']",
        "format.options.date_format=yyyyMMdd",
        "schema.columns={v: int}",
        "schema.columns={v: long}",
        "schema.columns={v: float}",
        "schema.columns={v: double}",
        "schema.columns={v: timestamptz}",
        "schema.columns={v: timestamp}",
        "schema.columns={v: date}",
        "schema.columns={v: 'decimal(30,8)'}"
      })
  void aColumnIsTypedAsIfEachValueWereLookedAt(String setting) {
    ValueByValueComparison comparison = new ValueByValueComparison(setting);
    Set<Type.TypeID> types = new HashSet<>();
    for (int seed = 0; seed < 1200; seed++) {
      Random random = new Random(seed * 7919L);
      int usual = random.nextInt(12);
      int other = random.nextBoolean() ? usual : random.nextInt(14);
      boolean json = random.nextInt(3) == 0;
      List<Object> values = new ArrayList<>();
      for (int i = random.nextInt(12); i >= 0; i--) {
        String text = text(random, random.nextInt(4) == 0 ? other : usual);
        values.add(json ? asJson(text) : new Cell(text));
      }
      types.add(comparison.check(values).typeId());
    }
    assertThat(types).hasSizeGreaterThanOrEqualTo(setting.startsWith("schema.columns") ? 1 : 6);
  }
}
