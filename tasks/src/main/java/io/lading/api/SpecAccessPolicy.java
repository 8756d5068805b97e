package io.lading.api;

import io.lading.StoredJson;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.settings.Settings;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.spec.run.AlertReceiver;
import io.lading.spec.run.RunSchedule;
import io.lading.spec.source.QueueUrl;
import io.lading.spec.source.S3Spec;
import io.lading.spec.source.SourcePath;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TransformStep;
import java.net.URI;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Limits what a spec from the API may access. Such a spec runs with Lading's own credentials, so
 * what LADING_ALLOWED_* does not name is refused. Only namespaces are all allowed by default.
 */
final class SpecAccessPolicy {
  /** The properties that Iceberg acts on can name folders to write to, and classes to load. */
  private static final Pattern ICEBERGS =
      Pattern.compile("(write|read|encryption|gc|parquet|io|s3|hadoop)[.-].*", Pattern.DOTALL);

  private static final Pattern HARMLESS =
      Pattern.compile(
          "write\\.(target-file-size-bytes|format\\.default|metadata\\.(metrics\\..*|previous-versions-max)"
              + "|parquet\\.(compression-(codec|level)|(row-group|page|dict)-size-bytes|bloom-filter-.*))|read\\.split\\..*");

  private static final String LITERAL = "(?:'[\\w .-]*'|-?\\d+|true|false)";

  /** Any other SQL can read tables and call Java methods. */
  private static final Pattern PLAIN_COMPARISON =
      Pattern.compile(
          "(?i)\\s*[\\w.]+(\\s*(=|==|!=|<>)\\s*%1$s|\\s+is\\s+(not\\s+)?null|\\s+in\\s*\\(\\s*%1$s(\\s*,\\s*%1$s){0,20}\\s*\\))?\\s*"
              .formatted(LITERAL));

  private final Settings settings;
  private final List<SourcePath> sources;
  private final List<SourcePath> own;

  SpecAccessPolicy(Settings settings) {
    this.own =
        Stream.concat(Stream.of(settings.home()), settings.warehousePaths().stream())
            .map(place -> SourcePath.canonical(place.toString(), Path.of("")))
            .toList();
    this.settings = settings;
    this.sources =
        settings.list("LADING_ALLOWED_SOURCES").stream()
            .map(source -> SourcePath.canonical(source, Path.of("")))
            .toList();
  }

  /** Parses a request's spec, and throws a {@link ApiException} unless it is allowed. */
  IngestionSpec admit(String text) {
    SpecDocument document = SpecDocument.of(text, "the body", Path.of(""));
    IngestionSpec spec = document.validate();
    if (spec.json().contains("\\u0000")) {
      throw new ApiException(400, "The spec holds a NUL character.");
    }
    if (spec.source().path().isLocal()
        && !StoredJson.parse(spec.json()).path("source").hasNonNull("follow_links")) {
      spec = document.set("source.follow_links=false").validate();
    }
    if (spec.name().matches("\\d+")) {
      throw new ApiException(400, "Invalid name: a number would be taken for an id.");
    }
    check(spec);
    RunSchedule unused = new RunSchedule(spec.run().schedule());
    return spec;
  }

  /** What was allowed once may not be any more. A spec file is the operator's own. */
  Ingestion admit(Ingestion ingestion) {
    if (ingestion.owner() == IngestionOwner.API) {
      check(ingestion.spec());
    }
    return ingestion;
  }

  private void check(IngestionSpec spec) {
    checkSource(spec.source());
    for (AlertReceiver receiver : spec.alerts()) {
      receiver
          .url()
          .ifPresent(
              url ->
                  require(
                      "LADING_ALLOWED_ALERTS", url.toString(), allowed -> isBelow(url, allowed)));
      for (String address : receiver.to()) {
        String domain = address.substring(address.indexOf('@'));
        require(
            "LADING_ALLOWED_ALERTS",
            address,
            allowed -> allowed.equalsIgnoreCase(address) || allowed.equalsIgnoreCase(domain));
      }
      receiver.variables().forEach(this::requireVariable);
    }
    if (spec.transforms().stream().anyMatch(TransformStep.Sql.class::isInstance) && !allowsSql()) {
      throw new ApiException(
          403,
          "The sql transform can read whatever Lading can, so the server needs LADING_ALLOW_SQL=true to take it.");
    }
    if (spec.table()
            .deleteWhen()
            .filter(condition -> !PLAIN_COMPARISON.matcher(condition).matches())
            .isPresent()
        && !allowsSql()) {
      throw new ApiException(
          403,
          "table.delete_when may only compare a column with a value, as in op = 'D', unless the server has LADING_ALLOW_SQL=true.");
    }
    for (String key : spec.table().properties().keySet()) {
      if (ICEBERGS.matcher(key).matches() && !HARMLESS.matcher(key).matches()) {
        throw new ApiException(
            403, "The table property %s cannot be set through the API.".formatted(key));
      }
    }
    String table = spec.table().name();
    if (!settings.list("LADING_ALLOWED_NAMESPACES").isEmpty()) {
      require("LADING_ALLOWED_NAMESPACES", table, allowed -> table.startsWith(allowed + "."));
    }
  }

  private void checkSource(SourceSpec source) {
    String path = source.path().toString();
    if (climbs(path) || sources.stream().noneMatch(allowed -> allowed.contains(path))) {
      throw new ApiException(
          403,
          sources.isEmpty()
              ? "The server allows no source. Start it with LADING_ALLOWED_SOURCES, such as s3://landing/vendors,/data."
              : "source.path is not below the server's LADING_ALLOWED_SOURCES: %s."
                  .formatted(sources));
    } else if (own.stream().anyMatch(source.path()::overlaps)) {
      throw new ApiException(403, "source.path overlaps Lading's own home or warehouse.");
    } else if (source.path().isLocal() && source.followLinks()) {
      throw new ApiException(403, "source.follow_links could lead out of LADING_ALLOWED_SOURCES.");
    } else if (source
        .dateLayout()
        .filter(layout -> climbs(layout.prefix(LocalDate.EPOCH)))
        .isPresent()) {
      throw new ApiException(403, "source.date_layout leads out of source.path.");
    }
    if (source.afterLoad().isPresent()) {
      requireWritable(source.path());
      source.afterLoad().get().moveTo().ifPresent(this::requireWritable);
    }
    S3Spec s3 = source.s3();
    // Each store has its list, because Azure's and Google's endpoints are sent a reusable token.
    s3.endpoint().ifPresent(url -> requireEndpoint("LADING_ALLOWED_ENDPOINTS", url));
    source
        .azure()
        .endpoint()
        .ifPresent(url -> requireEndpoint("LADING_ALLOWED_AZURE_ENDPOINTS", url));
    source.gcs().endpoint().ifPresent(url -> requireEndpoint("LADING_ALLOWED_GCS_ENDPOINTS", url));
    s3.roleArn().ifPresent(role -> require("LADING_ALLOWED_ROLES", role, role::equals));
    source.variables().forEach(this::requireVariable);
    // The charges go to Lading's own account.
    if (s3.requesterPays()) {
      require(
          "LADING_ALLOWED_REQUESTER_PAYS",
          path,
          allowed -> SourcePath.canonical(allowed, Path.of("")).contains(path));
    }
    // Draining a queue deletes its messages, whoever they were meant for.
    source
        .queue()
        .map(QueueUrl::toString)
        .ifPresent(queue -> require("LADING_ALLOWED_QUEUES", queue, queue::equals));
    if (s3.region().filter(region -> !region.matches("[a-z0-9-]+")).isPresent()) {
      throw new ApiException(400, "Invalid source.s3.region: expected a name such as eu-west-1.");
    }
  }

  private boolean allowsSql() {
    return settings.get("LADING_ALLOW_SQL").equals(Optional.of("true"));
  }

  /** Reading a folder does not allow emptying it, nor writing to another. */
  private void requireWritable(SourcePath folder) {
    String path = folder.toString();
    require(
        "LADING_ALLOWED_AFTER_LOAD",
        path,
        allowed ->
            !climbs(path)
                && own.stream().noneMatch(folder::overlaps)
                && SourcePath.canonical(allowed, Path.of("")).contains(path));
  }

  private void requireEndpoint(String setting, URI url) {
    require(setting, url.toString(), allowed -> slashed(allowed).equals(slashed(url.toString())));
  }

  private void requireVariable(String name) {
    require("LADING_ALLOWED_VARIABLES", name, name::equals);
  }

  private void require(String setting, String value, Predicate<String> allows) {
    if (settings.list(setting).stream().noneMatch(allows)) {
      throw new ApiException(403, "The server's %s does not allow %s.".formatted(setting, value));
    }
  }

  private static boolean isBelow(URI url, String allowed) {
    return !climbs(url.toString()) && slashed(url.toString()).startsWith(slashed(allowed));
  }

  /** S3 takes ".." as it stands, but other stores and proxies resolve it. */
  private static boolean climbs(String path) {
    return List.of(path.split("[/\\\\]", -1)).contains("..");
  }

  private static String slashed(String url) {
    return url.endsWith("/") ? url : url + "/";
  }
}
