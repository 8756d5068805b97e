package io.lading.spec.format;

import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import io.lading.spec.run.RunSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The spec's {@code format}, with {@code run.engine}: how bytes become records.
 *
 * @param records the dotted path to the array of records
 * @param options those of {@code format.options} that the readers use
 * @param sparkOptions those that go to Spark's readers as they are, under {@code engine: spark}
 * @param values those of {@code format.options} that say how text becomes typed values
 */
public record FormatSpec(
    Format type,
    Optional<String> records,
    ReaderOptions options,
    Map<String, String> sparkOptions,
    ValueOptions values,
    BadRecords badRecords,
    RunSpec.Engine engine) {

  /** The format that the user names. */
  public enum Format {
    AUTO,
    JSON,
    CSV,
    PARQUET,
    ORC,
    AVRO,
    XML,
    XLSX,
    /** A row for each line. */
    TEXT;

    /** The format's name as people write it. */
    public String label() {
      return switch (this) {
        case PARQUET -> "Parquet";
        case AVRO -> "Avro";
        case XLSX -> "an Excel workbook";
        case TEXT -> "text";
        default -> name();
      };
    }
  }

  /** Whether a record that cannot be parsed fails its file or goes to the rejects table. */
  public enum BadRecords {
    FAIL,
    QUARANTINE
  }

  public static FormatSpec from(SpecSection format, RunSpec.Engine engine) {
    format.allowing("type", "records", "options", "bad_records");
    boolean spark = engine == RunSpec.Engine.SPARK;
    SpecSection options = format.section("options");
    List<String> known = new ArrayList<>(ValueOptions.KEYS);
    known.addAll(ReaderOptions.LIMIT_KEYS);
    known.addAll(spark ? SparkReaderOptions.spelledAs(options.keys()) : ReaderOptions.TEXT_KEYS);
    known.addAll(spark ? List.of() : LayoutOptions.KEYS);
    options.allowing(known.toArray(String[]::new));
    Format type = format.choice("type", Format.AUTO);
    Optional<String> records = format.parsed("records", FormatSpec::checkPath);
    if (records.isPresent() && !List.of(Format.AUTO, Format.JSON, Format.XML).contains(type)) {
      throw new SpecException("format.records applies to JSON and XML only. Remove it.");
    }
    if (records.isPresent() && spark && type != Format.XML) {
      throw new SpecException(
          "Spark's JSON reader cannot follow format.records. Remove run.engine: spark, or for XML"
              + " set format.type: xml.");
    }
    if (type == Format.TEXT && spark) {
      throw new SpecException("Spark does not read format.type: text. Remove run.engine: spark.");
    }
    if (options.has("pattern") && type != Format.TEXT) {
      throw new SpecException("format.options.pattern needs format.type: text. Set that too.");
    }
    return new FormatSpec(
        type,
        records,
        spark ? ReaderOptions.limitsFrom(options) : ReaderOptions.from(options),
        spark ? SparkReaderOptions.from(options) : Map.of(),
        ValueOptions.from(options),
        format.choice("bad_records", BadRecords.FAIL),
        engine);
  }

  /** Whether bad records go to the rejects table. */
  public boolean quarantines() {
    return badRecords == BadRecords.QUARANTINE;
  }

  private static String checkPath(String path) {
    if (path.isBlank() || path.startsWith(".") || path.startsWith("$.") || path.endsWith("]")) {
      throw new IllegalArgumentException("expected keys joined by dots, such as data.items");
    }
    return path;
  }

  /** With this path to the records, unless the user has given one. */
  public FormatSpec withDefaultRecords(String path) {
    return new FormatSpec(
        type,
        records.or(() -> Optional.of(path)),
        options,
        sparkOptions,
        values,
        badRecords,
        engine);
  }

  /** With or without a header line, unless the user has said which. */
  public FormatSpec withDefaultHeader(boolean header) {
    return withHeader(options.header().orElse(header));
  }

  public FormatSpec withHeader(boolean header) {
    return new FormatSpec(
        type, records, options.withHeader(header), sparkOptions, values, badRecords, engine);
  }

  /** For Lading's own readers, which know the options above. */
  public FormatSpec withoutSpark() {
    return new FormatSpec(
        type, records, options, Map.of(), values, badRecords, RunSpec.Engine.AUTO);
  }
}
