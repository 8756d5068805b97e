package io.lading.settings;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.spec.source.SourcePath;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The environment's variables. One that is empty counts as unset. */
public final class Settings {
  private final Map<String, String> variables;

  public Settings(Map<String, String> variables) {
    this.variables = Map.copyOf(variables);
  }

  public Optional<String> get(String name) {
    return Optional.ofNullable(variables.get(name)).filter(value -> !value.isEmpty());
  }

  /** The value of a variable that this part of a spec names. */
  public String named(String specKey, String name) {
    return get(name)
        .orElseThrow(
            () ->
                new SpecException(
                    "%s names the variable %s, which is not set.".formatted(specKey, name)));
  }

  /** The values of a variable that separates them by commas. */
  public List<String> list(String name) {
    return splitList(get(name).orElse(""));
  }

  public static List<String> splitList(String text) {
    return Arrays.stream(text.split(",", -1))
        .map(String::strip)
        .filter(value -> !value.isEmpty())
        .toList();
  }

  public Optional<Duration> duration(String name) {
    try {
      return get(name).map(QuantityFormat::duration);
    } catch (IllegalArgumentException e) {
      throw new SpecException("Invalid %s: %s.".formatted(name, e.getMessage()));
    }
  }

  /** How long to wait for something that has gone away. */
  public Duration patience() {
    return duration("LADING_PATIENCE").orElse(Duration.ofSeconds(60));
  }

  /** How long the server goes on answering after it has been told to stop. */
  public Duration shutdownDelay() {
    return duration("LADING_SHUTDOWN_DELAY").orElse(Duration.ZERO);
  }

  /** The same settings, but for the variables that begin like this. */
  public Settings without(String prefix) {
    Map<String, String> others = new HashMap<>(variables);
    others.keySet().removeIf(name -> name.startsWith(prefix));
    return new Settings(others);
  }

  public Path home() {
    return Path.of(get("LADING_HOME").orElse(".lading")).toAbsolutePath().normalize();
  }

  /** The warehouse's URL or absolute path, with no slash at the end. */
  public String warehouse() {
    String warehouse = get("LADING_WAREHOUSE").orElse(home().resolve("warehouse").toString());
    return warehouse.contains("://") && !warehouse.startsWith("file:")
        ? warehouse.replaceAll("/+$", "")
        : Path.of(warehouse.replaceFirst("^file:/+", "/")).toAbsolutePath().normalize().toString();
  }

  /** The warehouse as a source would be spelled that lay there. */
  public SourcePath warehousePath() {
    return SourcePath.of(warehouse(), "LADING_WAREHOUSE");
  }

  /** That, and the catalog's own setting if it is a place. A REST catalog's may be just a name. */
  public List<SourcePath> warehousePaths() {
    return Stream.concat(
            Stream.of(warehousePath()),
            get("LADING_CATALOG_WAREHOUSE").flatMap(SourcePath::ofLocation).stream())
        .toList();
  }

  /** The URL that Google's SDKs for other languages take for an emulator, which asks no sign-in. */
  public Optional<String> gcsEmulator() {
    return get("STORAGE_EMULATOR_HOST").map(host -> host.contains("://") ? host : "http://" + host);
  }

  /** The endpoint that the AWS variables name for a service, such as S3. */
  public Optional<String> awsEndpoint(String service) {
    return get("AWS_ENDPOINT_URL_" + service).or(() -> get("AWS_ENDPOINT_URL"));
  }

  public Optional<String> awsRegion() {
    return get("AWS_REGION").or(() -> get("AWS_DEFAULT_REGION"));
  }

  /**
   * LADING_SPARK_CONF_* as Spark's settings. Their keys have capitals, so a name with any small
   * letter keeps its case: LADING_SPARK_CONF_executor_memoryOverhead.
   */
  public Map<String, String> sparkProperties() {
    String prefix = "LADING_SPARK_CONF_";
    Map<String, String> properties = new TreeMap<>();
    variables.forEach(
        (name, value) -> {
          if (name.startsWith(prefix) && !value.isEmpty()) {
            String key = dotted(name.substring(prefix.length()));
            key = key.matches(".*[a-z].*") ? key : key.toLowerCase(Locale.ROOT);
            properties.put(key.startsWith("spark.") ? key : "spark." + key, value);
          }
        });
    return properties;
  }

  private static String dotted(String name) {
    return name.replace("__", "-").replace('_', '.');
  }

  /**
   * Variables as properties: after the prefix, {@code _} stands for a dot and {@code __} for a
   * hyphen, so LADING_CATALOG_S3_PATH__STYLE__ACCESS is {@code s3.path-style-access}.
   */
  public Map<String, String> properties(String prefix) {
    Map<String, String> properties = new TreeMap<>();
    variables.forEach(
        (name, value) -> {
          if (name.startsWith(prefix) && !value.isEmpty()) {
            properties.put(dotted(name.substring(prefix.length()).toLowerCase(Locale.ROOT)), value);
          }
        });
    return properties;
  }
}
