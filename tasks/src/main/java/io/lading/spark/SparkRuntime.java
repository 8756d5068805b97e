package io.lading.spark;

import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.settings.Settings;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** This process's Spark. Creating it loads no Spark class; the first {@link #session} does. */
public final class SparkRuntime implements AutoCloseable {
  /** Work that may be sent to another machine. */
  public interface Job<T, R> extends Serializable {
    R run(List<T> parts);
  }

  /**
   * How far one thread's Spark jobs have come. It loads no Spark class unless that thread uses
   * Spark.
   */
  public final class TaskWatch implements AutoCloseable {
    private volatile @Nullable SparkTaskCounter counter;

    public long finishedTasks() {
      SparkTaskCounter started = counter;
      return started == null ? 0 : started.count();
    }

    @Override
    public void close() {
      watches.remove();
      SparkTaskCounter started = counter;
      if (started != null) {
        started.close();
      }
    }
  }

  @SuppressWarnings("ThreadLocalUsage") // A watch belongs to one Spark.
  private final ThreadLocal<TaskWatch> watches = new ThreadLocal<>();

  private final Optional<String> master;
  private final Map<String, String> properties;
  private final Duration patience;
  private final PluginLoader plugins;
  private @Nullable SparkSession root;
  private @Nullable Path scratch;

  /** A Spark that runs in this process, with no settings. */
  public SparkRuntime() {
    this(new Settings(Map.of()));
  }

  /** The Spark that LADING_SPARK_MASTER and LADING_SPARK_CONF_* describe. */
  public SparkRuntime(Settings settings) {
    this.master = settings.get("LADING_SPARK_MASTER");
    this.properties = settings.sparkProperties();
    this.patience = settings.patience();
    this.plugins = new PluginLoader(settings);
  }

  public PluginLoader plugins() {
    return plugins;
  }

  /** Watches the jobs that the calling thread starts, until that thread closes the watch. */
  public TaskWatch watchTasks() {
    TaskWatch watch = new TaskWatch();
    watches.set(watch);
    return watch;
  }

  /** A session with its own settings, catalogs and views, on the one shared context. */
  public synchronized SparkSession session(Map<String, String> settings) {
    if (root == null) {
      try {
        root = builder().getOrCreate();
        if (isCluster()) {
          SparkClusterSettings.cancelStarvingJobs(root.sparkContext(), patience);
        }
      } catch (Exception e) {
        close();
        throw new LadingException(
            master
                    .map(url -> "Cannot use Spark at " + url + ": ")
                    .orElse("Cannot start Spark, which needs -Xmx512m or more: ")
                + LadingException.reason(e),
            e);
      }
    }
    TaskWatch watch = watches.get();
    if (watch != null && watch.counter == null) {
      watch.counter = new SparkTaskCounter(root.sparkContext());
    }
    SparkSession session = root.newSession();
    settings.forEach(session.conf()::set);
    return session;
  }

  /**
   * Deals the parts out over the cluster, in runs of neighbours. With none, this thread does them
   * all.
   */
  public <T, R> List<R> spread(List<T> parts, Job<T, R> job) {
    if (!isCluster() || parts.isEmpty()) {
      return List.of(job.run(parts));
    }
    JavaSparkContext context = JavaSparkContext.fromSparkContext(session(Map.of()).sparkContext());
    int slices = Math.min(parts.size(), 2 * context.defaultParallelism());
    return SparkJobErrors.attempt(
        "A Spark job", () -> context.parallelize(parts, slices).glom().map(job::run).collect());
  }

  private boolean isCluster() {
    return master.filter(url -> !url.matches("local(\\[.*])?")).isPresent();
  }

  /** On Kubernetes, unless the user names the executors' image or gives their pod template. */
  private boolean hasExecutorsLikeThisPod() {
    return master.filter(url -> url.startsWith("k8s:")).isPresent()
        && Stream.of("container.image", "executor.container.image", "executor.podTemplateFile")
            .noneMatch(key -> properties.containsKey("spark.kubernetes." + key));
  }

  private SparkSession.Builder builder() throws IOException {
    scratch = Files.createTempDirectory("lading-spark");
    int tasks = ProcessCapacity.ofThisProcess().sparkTasks();
    SparkSession.Builder builder =
        SparkSession.builder()
            .appName("lading")
            .master(master.orElse("local[" + tasks + "]"))
            .config("spark.ui.enabled", false)
            .config("spark.ui.showConsoleProgress", false)
            .config("spark.sql.warehouse.dir", scratch.toUri().toString())
            // The SET statement would print a catalog's secrets that Spark's own pattern misses.
            .config(
                "spark.redaction.regex",
                "(?i)secret|password|token|credential|authorization|(access|account|api)[.-]?key")
            .config("spark.sql.artifact.isolation.enabled", false);
    boolean copiesOfThisPod = hasExecutorsLikeThisPod();
    if (copiesOfThisPod) {
      KubernetesExecutorSettings.forThisPod(properties, scratch).forEach(builder::config);
    } else if (!isCluster()) {
      builder
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.driver.bindAddress", "127.0.0.1")
          .config("spark.sql.shuffle.partitions", tasks * 2L);
    }
    properties.forEach(builder::config);
    if (!isCluster()) {
      builder.config(
          "spark.plugins",
          withGiven("spark.plugins", Stream.of(SparkOutOfMemoryPlugin.class.getName())));
    }
    Stream<String> jars =
        Stream.concat(
            plugins.jars(),
            isCluster() && !copiesOfThisPod ? SparkClusterSettings.jars() : Stream.empty());
    // What the rows' values depend on is not the user's to set.
    return builder
        .config("spark.jars", withGiven("spark.jars", jars))
        .config(
            "spark.sql.extensions",
            withGiven(
                "spark.sql.extensions",
                Stream.of("org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions")))
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.sql.ansi.enabled", true)
        .config("spark.sql.datetime.java8API.enabled", true);
  }

  private String withGiven(String key, Stream<String> own) {
    return Stream.concat(own, Stream.ofNullable(properties.get(key)))
        .collect(Collectors.joining(","));
  }

  @Override
  public synchronized void close() {
    if (root != null) {
      root.stop();
      root = null;
    }
    if (scratch != null) {
      FileUtils.deleteQuietly(scratch.toFile());
    }
  }
}
