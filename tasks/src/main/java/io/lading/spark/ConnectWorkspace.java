package io.lading.spark;

import io.lading.OutageException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import scala.jdk.javaapi.CollectionConverters;

/** A session on a Spark Connect server, which has been sent Lading's jars and the plugins. */
final class ConnectWorkspace implements ReusableWorkspace {
  private static final String MARKER = "lading.session";

  /**
   * The server does not say how many cores it has, so small inputs are read by up to this many
   * tasks.
   */
  private static final int USUAL_TASKS = 8;

  private static final Map<String, String> NEEDED =
      Map.of(
          "spark.sql.redaction.options.regex",
          SparkRuntime.SECRET_KEYS,
          // Spark would take the size of a list of data files for that of their rows, and broadcast
          // them.
          "spark.sql.autoBroadcastJoinThreshold",
          "-1",
          "spark.sql.adaptive.autoBroadcastJoinThreshold",
          "10MB",
          // Otherwise pinning rows makes a copy of the session, with all of its jars.
          "spark.sql.sources.bucketing.autoBucketedScan.enabled",
          "false",
          "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning",
          "true");

  private final ConnectAddress address;
  private final SparkSession session;
  private final ClassLoader plugins;
  private final String id = UUID.randomUUID().toString();
  private final List<String> views = new ArrayList<>();
  private final List<Dataset<Row>> pinned = new ArrayList<>();

  private ConnectWorkspace(ConnectAddress address, SparkSession session, ClassLoader plugins) {
    this.address = address;
    this.session = session;
    this.plugins = plugins;
  }

  /**
   * Throws a {@link SpecException} that says what the server lacks, or an {@link OutageException}
   * if it does not answer.
   */
  static ConnectWorkspace open(
      ConnectAddress address,
      SparkSession session,
      Map<String, String> settings,
      Stream<String> jars,
      ClassLoader plugins,
      Duration patience) {
    ConnectWorkspace workspace = new ConnectWorkspace(address, session, plugins);
    try {
      ConnectServerCheck check = new ConnectServerCheck(address, session);
      check.requireVersion();
      Stream.of(NEEDED, settings, Map.of(MARKER, workspace.id))
          .forEach(some -> some.forEach(check::set));
      check.send(jars.toList());
      check.requireTasksRun(patience);
      return workspace;
    } catch (Throwable e) {
      workspace.close();
      throw e;
    }
  }

  @Override
  public <R> R run(Function<SparkWorkspace, R> work) {
    // The client takes the types of a row's values from the thread's settings, and a function's
    // classes from its loader.
    SQLConf values = new SQLConf();
    SparkRuntime.VALUE_SETTINGS.forEach(values::setConfString);
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(plugins);
    try {
      return SQLConf.withExistingConf(values, () -> work.apply(this));
    } catch (Exception e) {
      // A server that is going down fails jobs in many ways, and none of them is the rows' fault.
      if (!isUsable() || !runsJobs()) {
        views.clear();
        pinned.clear();
        throw new OutageException(
            "The Spark Connect server %s went away during the work.".formatted(address), e);
      }
      throw e;
    } finally {
      thread.setContextClassLoader(usual);
      release();
    }
  }

  private boolean runsJobs() {
    try {
      return session.range(1).count() == 1;
    } catch (Exception e) {
      return false;
    }
  }

  private void release() {
    try {
      pinned.forEach(Dataset::unpersist);
      views.forEach(session.catalog()::dropTempView);
    } catch (Exception gone) {
      // The server frees them with the session.
    }
    pinned.clear();
    views.clear();
  }

  /** A server that has restarted, or has ended an idle session, gives an empty one in its place. */
  @Override
  public boolean isUsable() {
    try {
      return session.conf().get(MARKER, "").equals(id);
    } catch (Exception e) {
      return false;
    }
  }

  @Override
  public SparkSession session() {
    return session;
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  /** Every task is sent all parts, and unpacks only its own. */
  @Override
  public <T extends Serializable> Dataset<Row> read(
      List<T> parts, int tasks, StructType schema, PartReader<T> reader) {
    int count = Math.max(1, Math.min(parts.size(), Math.max(USUAL_TASKS, tasks)));
    byte[][] slices = new byte[count][];
    Arrays.setAll(
        slices,
        i ->
            SerializationUtils.serialize(
                new ArrayList<>(
                    parts.subList(
                        (int) ((long) i * parts.size() / count),
                        (int) ((i + 1L) * parts.size() / count)))));
    return freeze(
        session
            .range(0, count, 1, count)
            .flatMap(
                (FlatMapFunction<Long, Row>) slice -> rowsOf(slices[slice.intValue()], reader),
                Encoders.row(schema)));
  }

  private static <T> Iterator<Row> rowsOf(byte[] slice, PartReader<T> reader)
      throws IOException, ClassNotFoundException {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(slice))) {
      @SuppressWarnings("unchecked") // It was written as that.
      List<T> parts = (List<T>) in.readObject();
      // Scala's is lazy, and that of Java's streams would read a whole part at once.
      return CollectionConverters.asJava(
          CollectionConverters.asScala(parts.iterator())
              .flatMap(part -> CollectionConverters.asScala(reader.read(part))));
    }
  }

  /**
   * The server plans a data frame anew for each request, and would not find its pinned rows again.
   * A view keeps one plan.
   */
  @Override
  public Dataset<Row> freeze(Dataset<Row> rows) {
    String view = "_lading_" + UUID.randomUUID().toString().replace("-", "");
    rows.createOrReplaceTempView(view);
    views.add(view);
    return session.table(view);
  }

  @Override
  public Dataset<Row> pin(Dataset<Row> rows) {
    Dataset<Row> frozen = freeze(rows).persist(StorageLevel.DISK_ONLY());
    pinned.add(frozen);
    return frozen;
  }

  @Override
  public void close() {
    try {
      session.stop();
    } catch (Exception gone) {
      // The server ends an idle session by itself.
    }
  }
}
