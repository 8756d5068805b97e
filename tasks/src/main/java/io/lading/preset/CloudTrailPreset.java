package io.lading.preset;

import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.schema.value.ValueFormatter;
import io.lading.spec.source.PresetName;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** CloudTrail's log files, of one account or of an organisation. */
record CloudTrailPreset() implements Preset {
  private static final Pattern EVENTS =
      Pattern.compile(
          "/AWSLogs/.*/CloudTrail(-Insight|-NetworkActivity)?/.*\\.json(\\.gz)?$|/\\d{12}_CloudTrail(-Insight|-NetworkActivity)?_[^/]*$");

  /**
   * The objects whose fields CloudTrail itself defines. Each service fills the others as it likes.
   */
  private static final Set<String> STRUCTS =
      Set.of(
          "userIdentity",
          "userIdentity.onBehalfOf",
          "userIdentity.sessionContext",
          "userIdentity.sessionContext.attributes",
          "userIdentity.sessionContext.sessionIssuer",
          "resources[]",
          "tlsDetails");

  private static final Set<String> FREE_FORM =
      Set.of("requestParameters", "responseElements", "additionalEventData", "serviceEventDetails");
  private static final Set<String> FLAGS = Set.of("readOnly", "managementEvent");

  @Override
  public PresetName name() {
    return PresetName.CLOUDTRAIL;
  }

  @Override
  public String contents() {
    return "CloudTrail logs";
  }

  @Override
  public boolean recognises(String path) {
    return path.contains("CloudTrail")
        && (EVENTS.matcher(path).find() || path.contains("/CloudTrail-Digest/"));
  }

  @Override
  public Optional<NonDataFile> nonData(String path) {
    if (path.contains("CloudTrail-Digest")) {
      return Optional.of(new NonDataFile("CloudTrail digests", "Digest"));
    }
    int logs = path.lastIndexOf("/AWSLogs/");
    if (logs < 0 || EVENTS.matcher(path).find()) {
      return Optional.empty();
    }
    String service =
        path.substring(logs).replaceFirst("(?s)/AWSLogs/(?:o-\\w+/)?(?:\\d+/)?([^/]*).*", "$1");
    return Optional.of(new NonDataFile("other AWS logs", service));
  }

  @Override
  public RecordReader open(PresetFile file) throws IOException {
    if (!EVENTS.matcher(file.path()).find()) {
      return file.open();
    }
    return new MappedRecordReader(
        file.open(format -> format.withDefaultRecords("Records")),
        batch -> batch.map(event -> struct("", event)),
        UnaryOperator.identity(),
        List.of());
  }

  private static RecordFields struct(String prefix, RecordFields fields) {
    String[] keys = fields.keys();
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < values.length; i++) {
      String path = prefix + keys[i];
      Object value = fields.value(i);
      values[i] = value == null ? null : typed(path, value);
      if (values[i] instanceof DeclaredText && hasOwnType(path)) {
        // A value of an unusual kind gets a column of its own, so that it cannot hold the file.
        keys = keys.clone();
        keys[i] += "_text";
      }
    }
    return new RecordFields(keys, values);
  }

  private static boolean hasOwnType(String path) {
    return STRUCTS.contains(path) || STRUCTS.contains(path + "[]") || FLAGS.contains(path);
  }

  /** All but the event's time and flags is text, which keeps the leading zeros of account ids. */
  private static Object typed(String path, Object value) {
    if (value instanceof RecordFields fields && STRUCTS.contains(path)) {
      return struct(path + ".", fields);
    } else if (value instanceof List<?> list
        && STRUCTS.contains(path + "[]")
        && list.stream().allMatch(RecordFields.class::isInstance)) {
      return list.stream().map(element -> typed(path + "[]", element)).toList();
    } else if (path.equals("eventTime")) {
      return value;
    }
    String text =
        FREE_FORM.contains(path) ? ValueFormatter.asJson(value) : ValueFormatter.asText(value);
    return FLAGS.contains(path) && text.matches("true|false")
        ? Boolean.valueOf(text)
        : new DeclaredText(text);
  }
}
