package io.lading.spec.table;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads the spec's {@code transforms}. */
public final class TransformStepParser {
  public static final List<String> BUILT_IN =
      List.of(
          "drop_nulls",
          "deduplicate",
          "normalize_strings",
          "validate_ranges",
          "add_date_parts",
          "add_processing_metadata",
          "add_aqi",
          "sql");

  private TransformStepParser() {}

  public static List<TransformStep> from(JsonNode list) {
    if (!list.isArray() && !list.isMissingNode() && !list.isNull()) {
      throw new SpecException("Invalid transforms: expected a list, such as [{drop_nulls: [id]}].");
    }
    List<TransformStep> steps = new ArrayList<>();
    for (JsonNode entry : list) {
      if (!entry.isObject() || entry.size() != 1) {
        throw new SpecException(
            "Invalid transforms %s: expected one name with its options, such as {drop_nulls: [id]}."
                .formatted(entry));
      }
      step(entry.fieldNames().next(), entry).ifPresent(steps::add);
    }
    return List.copyOf(steps);
  }

  private static Optional<TransformStep> step(String name, JsonNode node) {
    SpecSection entry = new SpecSection("transforms", node);
    if (name.equals("add_processing_metadata")) {
      return entry.flag(name, true)
          ? Optional.of(new TransformStep.AddProcessingMetadata(name))
          : Optional.empty();
    }
    return Optional.of(
        switch (name) {
          case "drop_nulls" -> new TransformStep.DropNulls(name, entry.requiredTexts(name));
          case "deduplicate" -> {
            SpecSection options = entry.section(name).allowing("keys", "order_by");
            yield new TransformStep.Deduplicate(
                name, options.requiredTexts("keys"), options.text("order_by"));
          }
          case "normalize_strings" ->
              new TransformStep.NormalizeStrings(name, entry.requiredTexts(name));
          case "validate_ranges" ->
              new TransformStep.ValidateRanges(name, ranges(entry.section(name), node.path(name)));
          case "add_date_parts" -> new TransformStep.AddDateParts(name, entry.required(name));
          case "add_aqi" -> {
            SpecSection options = entry.section(name).allowing("column", "scale");
            yield new TransformStep.AddAqi(
                name,
                options.required("column"),
                options.parse("scale", options.required("scale"), TransformStepParser::scale));
          }
          case "sql" -> new TransformStep.Sql(name, entry.required(name));
          default -> new TransformStep.Custom(name, node.path(name));
        });
  }

  private static TransformStep.Scale scale(String text) {
    return switch (text) {
      case "epa-2012" -> TransformStep.Scale.EPA_2012;
      case "epa-2024" -> TransformStep.Scale.EPA_2024;
      default -> throw new IllegalArgumentException("expected epa-2012 or epa-2024");
    };
  }

  private static List<TransformStep.Range> ranges(SpecSection section, JsonNode node) {
    if (section.keys().isEmpty()) {
      throw new SpecException("transforms.validate_ranges needs a range, such as {age: [0, 130]}.");
    }
    return section.keys().stream()
        .map(column -> range(section, column, node.path(column)))
        .toList();
  }

  private static TransformStep.Range range(SpecSection section, String column, JsonNode ends) {
    if (ends.isArray()
        && ends.size() == 2
        && ends.valueStream().allMatch(end -> end.isNumber() || end.isNull())) {
      Optional<BigDecimal> least =
          Optional.of(ends.get(0)).filter(JsonNode::isNumber).map(JsonNode::decimalValue);
      Optional<BigDecimal> most =
          Optional.of(ends.get(1)).filter(JsonNode::isNumber).map(JsonNode::decimalValue);
      if (least.isEmpty() || most.isEmpty() || least.get().compareTo(most.get()) <= 0) {
        return new TransformStep.Range(column, least, most);
      }
    }
    throw section.invalid(column, "%s: expected [least, most], as numbers or null".formatted(ends));
  }
}
