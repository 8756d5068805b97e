package io.lading.schema.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.NumberOutput;
import io.lading.format.Cell;
import io.lading.format.DeclaredText;
import io.lading.format.JsonNumber;
import io.lading.format.RecordFields;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.data.Record;
import org.jspecify.annotations.Nullable;

/** Formats values as text or as compact JSON, whether they come from a file or from Iceberg. */
public final class ValueFormatter {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private ValueFormatter() {}

  /** A scalar as it reads, with ISO 8601 times and Base64 bytes; anything nested as JSON. */
  public static String asText(Object value) {
    if (value instanceof String text) {
      return text;
    } else if (value instanceof Cell cell) {
      return cell.text();
    } else if (value instanceof DeclaredText text) {
      return text.text();
    } else if (value instanceof JsonNumber numeral) {
      return numeral.text();
    } else if (value instanceof FolderValue folder) {
      return folder.text();
    } else if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (value instanceof Double || value instanceof Float) {
      return fraction((Number) value);
    } else if (value instanceof LocalDateTime time) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    } else if (value instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    } else if (value instanceof OffsetDateTime time) {
      return time.toInstant().toString();
    } else if (value instanceof ByteBuffer bytes) {
      return UTF_8.decode(Base64.getEncoder().encode(bytes.duplicate())).toString();
    } else if (value instanceof byte[] bytes) {
      return Base64.getEncoder().encodeToString(bytes);
    }
    return isNested(value) ? asJson(value) : value.toString();
  }

  public static String asJson(@Nullable Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      write(json, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static boolean isNested(Object value) {
    return value instanceof RecordFields
        || value instanceof Record
        || value instanceof List
        || value instanceof Map;
  }

  /** The shortest digits that read back as the same number, without an exponent if it is small. */
  private static String fraction(Number value) {
    String text =
        value instanceof Float single
            ? NumberOutput.toString(single, true)
            : NumberOutput.toString(value.doubleValue(), true);
    double size = Math.abs(value.doubleValue());
    if (!text.contains("E") || size < 1e-9 || size >= 1e16) {
      return text;
    }
    String plain = new BigDecimal(text).stripTrailingZeros().toPlainString();
    return plain.contains(".") ? plain : plain + ".0";
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object element : list) {
        write(json, element);
      }
      json.writeEndArray();
    } else if (isNested(value)) {
      json.writeStartObject();
      writeMembers(json, value);
      json.writeEndObject();
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof JsonNumber
        || (value instanceof Number number && Double.isFinite(number.doubleValue()))) {
      json.writeNumber(asText(value));
    } else {
      json.writeString(asText(value));
    }
  }

  private static void writeMembers(JsonGenerator json, Object value) throws IOException {
    if (value instanceof RecordFields fields) {
      for (int i = 0; i < fields.size(); i++) {
        json.writeFieldName(fields.keys()[i]);
        write(json, fields.value(i));
      }
    } else if (value instanceof Record record) {
      for (int i = 0; i < record.size(); i++) {
        json.writeFieldName(record.struct().fields().get(i).name());
        write(json, record.get(i));
      }
    } else {
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        json.writeFieldName(asText(entry.getKey()));
        write(json, entry.getValue());
      }
    }
  }
}
