package io.lading.table;

import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import io.lading.SpecException;
import io.lading.schema.TableColumns;
import io.lading.settings.Settings;
import io.lading.spec.source.SourcePath;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.AlreadyExistsException;
import org.apache.iceberg.exceptions.NoSuchTableException;
import org.apache.iceberg.jdbc.UncheckedSQLException;
import org.jspecify.annotations.Nullable;

/** The catalog and its tables. It connects when a table is first asked for. */
public final class Warehouse implements AutoCloseable {
  static final String SOURCE_FILE_METRICS =
      TableProperties.METRICS_MODE_COLUMN_CONF_PREFIX + TableColumns.SOURCE_FILE;
  private static final Map<String, String> NEW_TABLE =
      Map.of(
          TableProperties.FORMAT_VERSION,
          "2",
          // Replacing a file finds its rows by these bounds, which are cut to 16 characters by
          // default.
          SOURCE_FILE_METRICS,
          "full",
          TableProperties.METADATA_DELETE_AFTER_COMMIT_ENABLED,
          "true");

  private static final int MOST_TABLES_SEARCHED = 300;

  private final String name;
  private final Map<String, String> properties;
  private final List<String> ownFolders;
  private @Nullable Catalog catalog;

  /**
   * @param ledgerDatabase the {@code uri}, {@code jdbc.user} and {@code jdbc.password} of the
   *     default catalog
   */
  public Warehouse(Settings settings, Map<String, String> ledgerDatabase) {
    this.properties = CatalogSettings.of(settings, ledgerDatabase);
    this.ownFolders =
        Stream.concat(
                settings.warehousePaths().stream().map(SourcePath::prefix),
                Stream.of(settings.home().resolve("postgres") + "/"))
            .toList();
    this.name = Objects.requireNonNullElse(properties.remove("name"), "lading");
  }

  /** The table as it is now. The object is for one thread. */
  public Optional<Table> find(String table) {
    return WarehouseException.attempt(
        "open the table " + table,
        () -> {
          try {
            return Optional.of(catalog().loadTable(TableIdentifier.parse(table)));
          } catch (NoSuchTableException e) {
            return Optional.empty();
          }
        });
  }

  public Table findOrCreate(String table, Schema schema) {
    return find(table)
        .orElseGet(
            () ->
                WarehouseException.attempt(
                    "create the table " + table + where(), () -> create(table, schema)));
  }

  private String where() {
    return properties.containsKey("warehouse") ? " in " + properties.get("warehouse") : "";
  }

  private Table create(String table, Schema schema) {
    TableIdentifier identifier = TableIdentifier.parse(table);
    try {
      if (catalog() instanceof SupportsNamespaces namespaces
          && !namespaces.namespaceExists(identifier.namespace())) {
        namespaces.createNamespace(identifier.namespace());
      }
    } catch (AlreadyExistsException | UncheckedSQLException lostTheRace) {
      // Were it anything else, creating the table would fail too.
    }
    try {
      return catalog()
          .buildTable(identifier, schema)
          .withLocation(folders().map(all -> all.free(identifier)).orElse(null))
          .withProperties(NEW_TABLE)
          .create();
    } catch (AlreadyExistsException lostTheRace) {
      return catalog().loadTable(identifier);
    }
  }

  /** Empty if the catalog, and not Lading, chooses where a table lies. */
  private Optional<TableFolders> folders() {
    return "jdbc".equals(properties.get("type"))
        ? Optional.of(new TableFolders(properties))
        : Optional.empty();
  }

  /**
   * The latest metadata file of a table that the ingestion has loaded, and that the catalog has
   * lost. The default catalog is lost together with the ledger.
   */
  public Optional<String> lostMetadata(String table, String ingestion) {
    return WarehouseException.attempt(
        "look for the table " + table + where(),
        () ->
            folders()
                .flatMap(all -> all.latest(TableIdentifier.parse(table), ingestion))
                .filter(metadata -> nameOf(metadata.uuid(), table).isEmpty())
                .map(TableMetadata::metadataFileLocation));
  }

  public void register(String table, String metadataLocation) {
    TableIdentifier identifier = TableIdentifier.parse(table);
    WarehouseException.attempt(
        "register the table " + table, () -> catalog().registerTable(identifier, metadataLocation));
  }

  public void rename(String table, String newName) {
    WarehouseException.attempt(
        "rename the table " + table,
        () -> {
          catalog().renameTable(TableIdentifier.parse(table), TableIdentifier.parse(newName));
          return newName;
        });
  }

  /**
   * The present name of the table with this uuid, if it is among the first few hundred that the
   * catalog shows, beginning with the namespace of its former name.
   */
  public Optional<String> nameOf(String uuid, String formerName) {
    Namespace own = TableIdentifier.parse(formerName).namespace();
    Stream<Namespace> others =
        catalog() instanceof SupportsNamespaces all
            ? orNothing(() -> all.listNamespaces().stream())
            : Stream.empty();
    return Stream.concat(Stream.of(own), others)
        .distinct()
        .flatMap(namespace -> orNothing(() -> catalog().listTables(namespace).stream()))
        .limit(MOST_TABLES_SEARCHED)
        .filter(
            table ->
                orNothing(() -> Stream.of(TableDefinitions.uuid(catalog().loadTable(table))))
                    .anyMatch(uuid::equals))
        .map(TableIdentifier::toString)
        .findFirst();
  }

  /** A search goes on past what is missing, broken or forbidden. */
  private static <T> Stream<T> orNothing(Supplier<Stream<T>> request) {
    try {
      return request.get();
    } catch (RuntimeException e) {
      return Stream.empty();
    }
  }

  /**
   * Whether the file is the warehouse's or the ledger's own, in a source that happens to hold them.
   */
  public boolean holds(String path, SourcePath source) {
    for (String folder : ownFolders) {
      if (path.startsWith(folder) && !source.prefix().startsWith(folder)) {
        return true;
      }
    }
    return false;
  }

  /** A catalog may put a table anywhere, and a run would then load the table's own data files. */
  public void refuseInside(SourcePath source, Table table) {
    Optional<SourcePath> place = SourcePath.ofLocation(table.location());
    if (place.isPresent()
        && source.contains(place.get().toString())
        && !holds(place.get().prefix(), source)) {
      throw new SpecException(
          "The table %s lies at %s, within source.path, so its own files would be loaded. Give the source a prefix of its own."
              .formatted(table.name(), place.get()));
    }
  }

  /** The settings that make this catalog a Spark session's default one. */
  public Map<String, String> sparkSettings() {
    Map<String, String> settings = new HashMap<>();
    String prefix = "spark.sql.catalog." + name;
    settings.put(prefix, "org.apache.iceberg.spark.SparkCatalog");
    properties.forEach((key, value) -> settings.put(prefix + "." + key, value));
    settings.put("spark.sql.defaultCatalog", name);
    return settings;
  }

  private synchronized Catalog catalog() {
    if (catalog == null) {
      // Two first starts race to make the JDBC catalog's own tables.
      catalog =
          Failsafe.with(
                  RetryPolicy.builder()
                      .handle(UncheckedSQLException.class)
                      .withDelay(Duration.ofMillis(200))
                      .withMaxRetries(3)
                      .build())
              .get(() -> CatalogUtil.buildIcebergCatalog(name, properties, null));
    }
    return catalog;
  }

  @Override
  public synchronized void close() {
    if (catalog instanceof Closeable open) {
      try {
        open.close();
      } catch (IOException e) {
        throw WarehouseException.of("close the catalog", e);
      }
    }
  }
}
