package io.lading.access;

import io.lading.SpecException;
import io.lading.spec.IngestionSpec;
import io.lading.spec.run.AlertReceiver;
import io.lading.spec.source.QueueUrl;
import io.lading.spec.source.S3Spec;
import io.lading.spec.source.SourcePath;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TransformStep;
import java.net.URI;
import java.time.LocalDate;
import java.util.List;
import java.util.regex.Pattern;

/** Checks everything that a spec can reach against the allow lists of its tenant. */
final class SpecAccessCheck {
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

  private final TenantAllowance allowance;
  private final List<SourcePath> own;

  /**
   * @param own Lading's home and warehouse
   */
  SpecAccessCheck(TenantAllowance allowance, List<SourcePath> own) {
    this.allowance = allowance;
    this.own = own;
  }

  /** Throws a {@link NotAllowedException} that names the list to change. */
  void check(IngestionSpec spec) {
    checkSource(spec.source());
    for (AlertReceiver receiver : spec.alerts()) {
      receiver
          .url()
          .ifPresent(
              url ->
                  allowance.require(
                      AllowList.ALERTS, url.toString(), allowed -> isBelow(url, allowed)));
      for (String address : receiver.to()) {
        String domain = address.substring(address.indexOf('@'));
        allowance.require(
            AllowList.ALERTS,
            address,
            allowed -> allowed.equalsIgnoreCase(address) || allowed.equalsIgnoreCase(domain));
      }
      receiver.variables().forEach(this::requireVariable);
    }
    if (spec.transforms().stream().anyMatch(TransformStep.Sql.class::isInstance) && !allowsSql()) {
      throw new NotAllowedException(
          "The sql transform can read whatever Lading can, so it needs %s to be true."
              .formatted(allowance.describe(AllowList.SQL)));
    }
    if (spec.table()
            .deleteWhen()
            .filter(condition -> !PLAIN_COMPARISON.matcher(condition).matches())
            .isPresent()
        && !allowsSql()) {
      throw new NotAllowedException(
          "table.delete_when may only compare a column with a value, as in op = 'D', unless %s is true."
              .formatted(allowance.describe(AllowList.SQL)));
    }
    for (String key : spec.table().properties().keySet()) {
      if (ICEBERGS.matcher(key).matches() && !HARMLESS.matcher(key).matches()) {
        throw new NotAllowedException(
            "The table property %s cannot be set through the API.".formatted(key));
      }
    }
    String table = spec.table().name();
    if (!allowance.isDefault() || !allowance.values(AllowList.NAMESPACES).isEmpty()) {
      allowance.require(AllowList.NAMESPACES, table, allowed -> table.startsWith(allowed + "."));
    }
  }

  private void checkSource(SourceSpec source) {
    String path = source.path().toString();
    List<SourcePath> sources =
        allowance.values(AllowList.SOURCES).stream().map(SourcePath::of).toList();
    if (climbs(path) || sources.stream().noneMatch(allowed -> allowed.contains(path))) {
      throw new NotAllowedException(
          sources.isEmpty() && allowance.isDefault()
              ? "The server allows no source. Start it with LADING_ALLOWED_SOURCES, such as s3://landing/vendors,/data."
              : "source.path is not below %s: %s."
                  .formatted(allowance.describe(AllowList.SOURCES), sources));
    } else if (own.stream().anyMatch(source.path()::overlaps)) {
      throw new NotAllowedException("source.path overlaps Lading's own home or warehouse.");
    } else if (source.path().isLocal() && source.followLinks()) {
      throw new NotAllowedException(
          "source.follow_links could lead out of %s."
              .formatted(allowance.describe(AllowList.SOURCES)));
    } else if (source
        .dateLayout()
        .filter(layout -> climbs(layout.prefix(LocalDate.EPOCH)))
        .isPresent()) {
      throw new NotAllowedException("source.date_layout leads out of source.path.");
    }
    if (source.afterLoad().isPresent()) {
      requireWritable(source.path());
      source.afterLoad().get().moveTo().ifPresent(this::requireWritable);
    }
    S3Spec s3 = source.s3();
    // Each store has its list, because Azure's and Google's endpoints are sent a reusable token.
    s3.endpoint().ifPresent(url -> requireEndpoint(AllowList.ENDPOINTS, url));
    source.azure().endpoint().ifPresent(url -> requireEndpoint(AllowList.AZURE_ENDPOINTS, url));
    source.gcs().endpoint().ifPresent(url -> requireEndpoint(AllowList.GCS_ENDPOINTS, url));
    s3.roleArn().ifPresent(role -> allowance.require(AllowList.ROLES, role, role::equals));
    source.variables().forEach(this::requireVariable);
    // The charges go to Lading's own account.
    if (s3.requesterPays()) {
      allowance.require(
          AllowList.REQUESTER_PAYS, path, allowed -> SourcePath.of(allowed).contains(path));
    }
    // Draining a queue deletes its messages, whoever they were meant for.
    source
        .queue()
        .map(QueueUrl::toString)
        .ifPresent(queue -> allowance.require(AllowList.QUEUES, queue, queue::equals));
    if (s3.region().filter(region -> !region.matches("[a-z0-9-]+")).isPresent()) {
      throw new SpecException("Invalid source.s3.region: expected a name such as eu-west-1.");
    }
  }

  private boolean allowsSql() {
    return allowance.values(AllowList.SQL).equals(List.of("true"));
  }

  /** Reading a folder does not allow emptying it, nor writing to another. */
  private void requireWritable(SourcePath folder) {
    String path = folder.toString();
    allowance.require(
        AllowList.AFTER_LOAD,
        path,
        allowed ->
            !climbs(path)
                && own.stream().noneMatch(folder::overlaps)
                && SourcePath.of(allowed).contains(path));
  }

  private void requireEndpoint(AllowList list, URI url) {
    allowance.require(
        list, url.toString(), allowed -> slashed(allowed).equals(slashed(url.toString())));
  }

  private void requireVariable(String name) {
    allowance.require(AllowList.VARIABLES, name, name::equals);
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
