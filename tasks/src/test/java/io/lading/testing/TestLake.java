package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.alert.AlertSender;
import io.lading.ledger.Ledger;
import io.lading.ledger.access.Actor;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.report.CommandReports;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import io.lading.ledger.run.RunStore;
import io.lading.ledger.run.RunTotals;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import io.lading.source.FileSource;
import io.lading.source.connect.SourceFactory;
import io.lading.spark.SparkRuntime;
import io.lading.spec.SpecDocument;
import io.lading.stage.DiscoverStage;
import io.lading.stage.FinalizeStage;
import io.lading.stage.ProcessShardStage;
import io.lading.stage.ReconcileStage;
import io.lading.stage.RunPipeline;
import io.lading.table.Warehouse;
import io.lading.table.upkeep.TableMaintenance;
import io.lading.upkeep.SpecRegistration;
import io.lading.upkeep.TableVerifier;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.data.parquet.GenericParquetWriter;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.parquet.Parquet;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A source folder, a ledger and a warehouse of one test's own. In JSON here, ' stands for ". */
public final class TestLake implements AfterEachCallback, AutoCloseable {
  public static final String NAME = "raw.events";
  private static final ProgressListener QUIET = new ProgressListener() {};

  public final Path root = temporaryFolder();
  public final Path source = root.resolve("source");
  public final Map<String, String> environment = new HashMap<>();
  private final List<DatabaseAddress> databases = new ArrayList<>();
  private final AtomicInteger counter = new AtomicInteger();
  private List<String> assignments = List.of();
  private UnaryOperator<FileSource> sourceFaults = UnaryOperator.identity();
  private DatabaseAddress address;
  private LedgerDatabase database;
  private Warehouse warehouse;
  private SparkRuntime spark;

  public TestLake() {
    source.toFile().mkdir();
    environment.put("LADING_WAREHOUSE", root.resolve("warehouse").toString());
    environment.put("LADING_PATIENCE", "20s");
    useLedger(TestPostgres.withLedger());
  }

  private static Path temporaryFolder() {
    try {
      return Files.createTempDirectory("lake").toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void useLedger(DatabaseAddress ledger) {
    disconnect();
    databases.add(ledger);
    address = ledger;
    environment.putAll(
        Map.of(
            "LADING_DB_URL",
            ledger.url(),
            "LADING_DB_USER",
            ledger.user(),
            "LADING_DB_PASSWORD",
            ledger.password()));
  }

  /** Keeps the catalog in a database of its own, at this port. */
  public void separateCatalog(int port) {
    DatabaseAddress catalog = TestPostgres.empty();
    databases.add(catalog);
    environment.put(
        "LADING_CATALOG_URI", catalog.url().replace(":" + TestPostgres.port(), ":" + port));
    environment.put("LADING_CATALOG_JDBC_USER", catalog.user());
    environment.put("LADING_CATALOG_JDBC_PASSWORD", catalog.password());
  }

  public DatabaseAddress backUpLedger() {
    disconnect();
    return TestPostgres.copy(address);
  }

  /** Writes a new version of a file. */
  public Path write(String name, String... lines) {
    return writeText(
        name,
        Arrays.stream(lines)
            .map(line -> line.replace('\'', '"') + "\n")
            .collect(Collectors.joining()));
  }

  /** A file with one record {n: ...} for each number. */
  public Path numbers(String name, long... numbers) {
    return write(
        name, Arrays.stream(numbers).mapToObj(n -> "{'n':" + n + "}").toArray(String[]::new));
  }

  public Path writeText(String name, String text) {
    try {
      Path file = source.resolve(name);
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
      return Files.setLastModifiedTime(
          file, FileTime.from(Instant.now().plusMillis(counter.incrementAndGet())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void delete(String name) {
    try {
      Files.delete(source.resolve(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Gives a file another time, and leaves its bytes. */
  public void touch(String name, Instant time) {
    try {
      Files.setLastModifiedTime(source.resolve(name), FileTime.from(time));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Every delivery as "scope version STATUS", with a star if it is in the table. */
  public List<String> deliveries() {
    return cli("deliveries", NAME, "--all", "--json")
        .expecting(0)
        .json()
        .valueStream()
        .map(
            row ->
                "%s %s %s%s"
                    .formatted(
                        row.path("scope").asText(),
                        row.path("version").asText(),
                        row.path("status").asText(),
                        row.path("in_table").asBoolean() ? "*" : "")
                    .strip())
        .toList();
  }

  /** The spec's keys for the runs from now on. */
  public TestLake set(String... keysAndValues) {
    assignments = List.of(keysAndValues);
    return this;
  }

  public void breakSource(UnaryOperator<FileSource> faults) {
    sourceFaults = faults;
  }

  public CommandResult cli(String... args) {
    return CommandResult.by(environment, args);
  }

  /** Runs {@code lading ingest --json}. */
  public CommandResult ingest(String... flags) {
    List<String> args =
        new ArrayList<>(List.of("ingest", source.toString(), "--table", NAME, "--json"));
    assignments.forEach(assignment -> args.addAll(List.of("--set", assignment)));
    args.addAll(List.of(flags));
    return cli(args.toArray(String[]::new));
  }

  public synchronized StageServices services(ProgressListener listener) {
    Settings settings = new Settings(environment);
    if (spark == null) {
      spark = new SparkRuntime(settings);
    }
    if (database == null) {
      database = new LedgerDatabase(address, Duration.ofSeconds(20));
      warehouse = new Warehouse(settings, address.asCatalogProperties());
    }
    return new StageServices(
        new Ledger(database),
        warehouse,
        spec -> sourceFaults.apply(SourceFactory.openSource(spec, settings)),
        spec -> SourceFactory.openQueue(spec, settings),
        spark,
        new AlertSender(settings),
        listener,
        settings.duration("LADING_PATIENCE").orElseThrow(),
        Actor.ofCommand(settings));
  }

  public StageServices services() {
    return services(QUIET);
  }

  public Ingestion ingestion() {
    SpecDocument document = SpecDocument.of(source.toString(), NAME);
    assignments.forEach(document::set);
    return new SpecRegistration(services(), document.validate()).register();
  }

  /** A whole run, with one worker. */
  public RunTotals load() {
    return load(QUIET);
  }

  public RunTotals load(ProgressListener listener) {
    FinalizeStage.RunVerdict verdict =
        new RunPipeline(services(listener))
            .run(ingestion(), Optional.empty(), Optional.of(1))
            .verdict();
    assertThat(verdict.finished()).as("finished, with %s", verdict.problems()).isTrue();
    return verdict.totals();
  }

  /** Opens a run and lists the source, and gives the run's key. */
  public String discover() {
    String key = "run-" + counter.incrementAndGet();
    DiscoverStage discover = new DiscoverStage(services());
    discover.list(
        discover.open(ingestion(), new RunRequest(key, "manual", Optional.empty(), false, false)));
    return key;
  }

  public Run reconcile(String key) {
    RunStore runs = services().ledger().runs();
    new ReconcileStage(services()).run(runs.latest(ingestion(), key), Optional.empty());
    return runs.latest(ingestion(), key);
  }

  /** A run whose files are queued. */
  public Run queued() {
    return reconcile(discover());
  }

  /** A run whose files are staged. */
  public Run staged() {
    Run run = queued();
    shard(run, QUIET);
    return run;
  }

  public void shard(Run run, ProgressListener listener) {
    new ProcessShardStage(services(listener)).run(run, 1);
  }

  public FinalizeStage.RunVerdict finish(Run run, ProgressListener listener) {
    return new FinalizeStage(services(listener)).run(run);
  }

  public FinalizeStage.RunVerdict finish(Run run) {
    return finish(run, QUIET);
  }

  /** Lets the time pass that a lease lasts. */
  public void expireLeases() {
    sql("UPDATE batches SET lease_expires_at = now() - interval '1 s'");
    sql("UPDATE intents SET lease_expires_at = now() - interval '1 s'");
  }

  public void sql(String statement) {
    TestPostgres.connect(address).useHandle(handle -> handle.execute(statement));
  }

  public List<String> select(String query) {
    return TestPostgres.connect(address)
        .withHandle(handle -> handle.createQuery(query).mapTo(String.class).list());
  }

  /** Runs Spark SQL, as another user of the catalog would. */
  public SparkSession spark() {
    StageServices services = services();
    return services.spark().session(services.warehouse().sparkSettings());
  }

  /** Merges small data files as maintenance does, and gives their number. */
  public int compact() {
    return new TableMaintenance(table())
        .compact(services().spark(), services().warehouse().sparkSettings());
  }

  public Table table() {
    return table(NAME);
  }

  public Table table(String name) {
    return services().warehouse().find(name).orElseThrow();
  }

  public List<Record> records(String name) {
    return new TableContents(table(name)).records();
  }

  /** Another writer adds a row with these values, under the given schema of the table. */
  public void appendAsOtherWriter(Schema schema, Map<String, Object> values) {
    Table table = table();
    try {
      DataWriter<Record> writer =
          Parquet.writeData(
                  table
                      .io()
                      .newOutputFile(
                          table
                              .locationProvider()
                              .newDataLocation("other-" + counter.incrementAndGet() + ".parquet")))
              .forTable(table)
              .schema(schema)
              .createWriterFunc(GenericParquetWriter::create)
              .build();
      try (writer) {
        writer.write(GenericRecord.create(schema).copy(values));
      }
      table.newAppend().appendFile(writer.toDataFile()).commit();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** See {@link TableContents#rows}. */
  public List<String> rows() {
    return contents().rows();
  }

  /** See {@link TableContents#numbers}. */
  public List<Long> numbers() {
    return contents().numbers();
  }

  /** See {@link TableContents#history}. */
  public List<List<Long>> history() {
    return contents().history();
  }

  /** See {@link TableContents#columns}. */
  public List<String> columns() {
    return contents().columns();
  }

  public List<DataFile> dataFiles() {
    return contents().dataFiles();
  }

  private TableContents contents() {
    return new TableContents(table());
  }

  /** Every Parquet file in the warehouse, published or not. */
  public List<Path> filesOnDisk() {
    return FileUtils.listFiles(root.resolve("warehouse").toFile(), new String[] {"parquet"}, true)
        .stream()
        .map(File::toPath)
        .toList();
  }

  /** The ledger's row for a file. */
  public JsonNode file(String name) {
    List<JsonNode> found = new ArrayList<>();
    services()
        .ledger()
        .reports()
        .files(
            services().ledger().ingestions().named(NAME),
            new CommandReports.FileFilter(Optional.empty(), Optional.of("/" + name), true),
            found::add);
    assertThat(found).as("ledger rows for %s", name).hasSize(1);
    return found.get(0);
  }

  public String status(String name) {
    return file(name).path("status").asText();
  }

  public String message(String name) {
    return file(name).path("error_message").asText();
  }

  /** The table holds these numbers and no others, and the ledger agrees with it. */
  public void assertHolds(long... numbers) {
    assertThat(numbers())
        .containsExactlyElementsOf(Arrays.stream(numbers).sorted().boxed().toList());
    TableVerifier.Verification verified = new TableVerifier(services(), ingestion()).check();
    assertThat(verified.agrees()).as("%s", verified).isTrue();
  }

  private void disconnect() {
    if (database != null) {
      warehouse.close();
      database.close();
      database = null;
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    close();
  }

  @Override
  public void close() {
    if (spark != null) {
      spark.close();
    }
    disconnect();
    databases.forEach(TestPostgres::drop);
    FileUtils.deleteQuietly(root.toFile());
  }
}
