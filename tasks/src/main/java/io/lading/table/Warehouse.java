package io.lading.table;

import io.lading.SpecException;
import io.lading.schema.TableColumns;
import io.lading.settings.Settings;
import io.lading.spec.source.SourcePath;
import io.lading.table.catalog.CatalogConnection;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.iceberg.BaseMetadataTable;
import org.apache.iceberg.MetadataTableType;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.AlreadyExistsException;
import org.apache.iceberg.exceptions.NoSuchNamespaceException;
import org.apache.iceberg.exceptions.NoSuchTableException;
import org.apache.iceberg.exceptions.RESTException;
import org.apache.iceberg.jdbc.UncheckedSQLException;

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
  private final OwnFolders ownFolders;
  private final CatalogConnection connection;

  /**
   * @param ledgerDatabase the {@code uri}, {@code jdbc.user} and {@code jdbc.password} of the
   *     default catalog
   */
  public Warehouse(Settings settings, Map<String, String> ledgerDatabase) {
    this.properties = CatalogSettings.of(settings, ledgerDatabase);
    this.ownFolders = new OwnFolders(settings);
    this.name = Objects.requireNonNullElse(properties.remove("name"), "lading");
    this.connection = new CatalogConnection(name, properties);
  }

  /** The table as it is now. The object is for one thread. */
  public Optional<Table> find(String table) {
    return WarehouseException.attempt(
        "open the table " + table,
        () -> connection.call(catalog -> load(catalog, TableIdentifier.parse(table))));
  }

  private static Optional<Table> load(Catalog catalog, TableIdentifier identifier) {
    Table table;
    try {
      table = catalog.loadTable(identifier);
    } catch (NoSuchTableException | NoSuchNamespaceException e) {
      return Optional.empty();
    } catch (RESTException e) {
      // If raw.files is missing, Iceberg asks for a table raw in no namespace, which is malformed.
      if (identifier.namespace().length() == 1
          && MetadataTableType.from(identifier.name()) != null
          && !catalog.tableExists(identifier)) {
        return Optional.empty();
      }
      throw e;
    }
    // Iceberg gives a metadata table only if no real table has the name.
    if (table instanceof BaseMetadataTable) {
      throw new SpecException(
          "Invalid table '%s': that is Iceberg's name for a metadata table of %s. Load into another name, or read the metadata table with lading query."
              .formatted(identifier, identifier.namespace()));
    }
    return Optional.of(table);
  }

  /** Throws a {@link WarehouseException} unless the catalog can be used. It reads no table. */
  public void ping() {
    WarehouseException.attempt(
        "use the catalog",
        () -> {
          connection.ping();
          return this;
        });
  }

  public Table findOrCreate(String table, Schema schema) {
    return find(table)
        .orElseGet(
            () ->
                WarehouseException.attempt(
                    "create the table " + table + where(),
                    () -> connection.call(catalog -> create(catalog, table, schema))));
  }

  private String where() {
    return properties.containsKey("warehouse") ? " in " + properties.get("warehouse") : "";
  }

  /** Polaris and others create a namespace only in a parent that exists. */
  private static void createNamespace(SupportsNamespaces catalog, String... levels) {
    try {
      if (levels.length > 0 && !catalog.namespaceExists(Namespace.of(levels))) {
        createNamespace(catalog, Arrays.copyOf(levels, levels.length - 1));
        catalog.createNamespace(Namespace.of(levels));
      }
    } catch (AlreadyExistsException | UncheckedSQLException lostTheRace) {
      // Were it anything else, creating the table would fail too.
    }
  }

  private Table create(Catalog catalog, String table, Schema schema) {
    TableIdentifier identifier = TableIdentifier.parse(table);
    if (catalog instanceof SupportsNamespaces namespaces) {
      createNamespace(namespaces, identifier.namespace().levels());
    }
    try {
      return catalog
          .buildTable(identifier, schema)
          .withLocation(folders().map(all -> all.free(identifier)).orElse(null))
          .withProperties(NEW_TABLE)
          .create();
    } catch (AlreadyExistsException lostTheRace) {
      return catalog.loadTable(identifier);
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
        "register the table " + table,
        () ->
            connection.call(
                catalog -> {
                  if (catalog instanceof SupportsNamespaces namespaces) {
                    createNamespace(namespaces, identifier.namespace().levels());
                  }
                  return catalog.registerTable(identifier, metadataLocation);
                }));
  }

  public void rename(String table, String newName) {
    WarehouseException.attempt(
        "rename the table " + table,
        () ->
            connection.call(
                catalog -> {
                  catalog.renameTable(TableIdentifier.parse(table), TableIdentifier.parse(newName));
                  return newName;
                }));
  }

  /**
   * The present name of the table with this uuid, if it is among the first few hundred that the
   * catalog shows, beginning with the namespace of its former name.
   */
  public Optional<String> nameOf(String uuid, String formerName) {
    return connection.call(
        catalog -> nameOf(catalog, uuid, TableIdentifier.parse(formerName).namespace()));
  }

  private static Optional<String> nameOf(Catalog catalog, String uuid, Namespace own) {
    Stream<Namespace> others =
        catalog instanceof SupportsNamespaces all
            ? orNothing(() -> all.listNamespaces().stream())
            : Stream.empty();
    return Stream.concat(Stream.of(own), others)
        .distinct()
        .flatMap(namespace -> orNothing(() -> catalog.listTables(namespace).stream()))
        .limit(MOST_TABLES_SEARCHED)
        .filter(
            table ->
                orNothing(() -> Stream.of(TableDefinitions.uuid(catalog.loadTable(table))))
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
    return ownFolders.hold(path, source);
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
    settings.put(prefix, "io.lading.table.catalog.LazySparkCatalog");
    properties.forEach((key, value) -> settings.put(prefix + "." + key, value));
    // A session is used again, and must not see a table as it was then.
    settings.put(prefix + ".cache-enabled", "false");
    settings.put("spark.sql.defaultCatalog", name);
    return settings;
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (IOException e) {
      throw WarehouseException.of("close the catalog", e);
    }
  }
}
