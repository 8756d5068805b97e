package io.lading.format.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.lading.format.RecordReader;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.FormatSpec;

/** Opens JSON readers. Thread-safe. */
public final class JsonReaderFactory {
  static final int MAX_KEY = 10_000;
  static final int MAX_DIGITS = 1_000;

  private final FormatSpec spec;
  private final JsonFactory factory;

  public JsonReaderFactory(FormatSpec spec) {
    this.spec = spec;
    this.factory =
        JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            // Python's json module writes NaN and Infinity unasked.
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .streamReadConstraints(
                StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNameLength(MAX_KEY)
                    .maxNumberLength(MAX_DIGITS)
                    .build())
            .build();
  }

  public RecordReader open(TextWindow window) {
    return new JsonReader(window, spec, factory);
  }
}
