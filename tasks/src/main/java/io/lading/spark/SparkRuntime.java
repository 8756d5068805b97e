package io.lading.spark;

import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.SpecException;
import io.lading.settings.Settings;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The Spark that this process uses: its own, a cluster's or a Spark Connect server's. Creating it
 * loads no Spark class.
 */
public final class SparkRuntime implements AutoCloseable {
  /** The SET statement would print a catalog's secrets that Spark's own pattern misses. */
  static final String SECRET_KEYS =
      "(?i)secret|password|token|credential|authorization|(access|account|api)[.-]?key";

  /** What the rows' values depend on is not the user's to set. */
  static final Map<String, String> VALUE_SETTINGS =
      Map.of(
          "spark.sql.session.timeZone",
          "UTC",
          "spark.sql.ansi.enabled",
          "true",
          "spark.sql.datetime.java8API.enabled",
          "true");

  /** Work that may be sent to another machine. */
  public interface Job<T, R> extends Serializable {
    R run(List<T> parts);
  }

  /**
   * How far one thread's Spark jobs have come. It loads no Spark class unless that thread uses
   * Spark.
   */
  public final class TaskWatch implements AutoCloseable {
    private final AtomicLong remoteSteps = new AtomicLong();
    private volatile @Nullable SparkTaskCounter counter;

    public long finishedTasks() {
      SparkTaskCounter started = counter;
      return remoteSteps.get() + (started == null ? 0 : started.count());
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

  private final Settings settings;
  private final Optional<String> master;
  private final Map<String, String> properties;
  private final Duration patience;
  private final PluginLoader plugins;

  /** By their settings. A new session costs a catalog, and on a server the upload of every jar. */
  private final Map<Map<String, String>, Deque<ReusableWorkspace>> idle = new ConcurrentHashMap<>();

  private ConnectClientLoader.@Nullable SessionOpener connectClient;
  private @Nullable SparkSession root;
  private @Nullable Path scratch;

  /** A Spark that runs in this process, with no settings. */
  public SparkRuntime() {
    this(new Settings(Map.of()));
  }

  /** The Spark that LADING_SPARK_* describe. */
  public SparkRuntime(Settings settings) {
    this.settings = settings;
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

  /**
   * Does the work in a session with these settings, on the Spark Connect server if there is one.
   */
  public <R> R use(Map<String, String> sessionSettings, Function<SparkWorkspace, R> work) {
    Deque<ReusableWorkspace> free =
        idle.computeIfAbsent(sessionSettings, unused -> new ConcurrentLinkedDeque<>());
    ReusableWorkspace workspace = free.poll();
    for (; workspace != null && !workspace.isUsable(); workspace = free.poll()) {
      workspace.close();
    }
    if (workspace == null) {
      workspace =
          settings.get("LADING_SPARK_REMOTE").isPresent()
              ? connect(sessionSettings)
              : new DriverWorkspace(session(sessionSettings));
    }
    try {
      if (!workspace.isRemote()) {
        countTasks(workspace.session());
      }
      return workspace.run(work);
    } finally {
      free.push(workspace);
    }
  }

  private ReusableWorkspace connect(Map<String, String> sessionSettings) {
    ConnectAddress address = ConnectAddress.of(settings);
    Map<String, String> all = new LinkedHashMap<>(properties);
    Stream<String> givenJars =
        Settings.splitList(Objects.toString(all.remove("spark.jars"), "")).stream()
            .map(jar -> jar.contains(":") ? jar : Path.of(jar).toUri().toString());
    all.putAll(VALUE_SETTINGS);
    all.putAll(sessionSettings);
    SparkSession session;
    try {
      session =
          connectClient()
              .open(
                  address,
                  () -> {
                    TaskWatch watch = watches.get();
                    return watch == null ? () -> {} : watch.remoteSteps::incrementAndGet;
                  });
    } catch (IOException | IllegalArgumentException e) {
      throw new SpecException(
          "Invalid LADING_SPARK_REMOTE or LADING_SPARK_REMOTE_CA: "
              + address.withoutSecrets(LadingException.reason(e)));
    }
    return ConnectWorkspace.open(
        address,
        session,
        all,
        Stream.of(SparkClusterSettings.jars(), plugins.jars(), givenJars)
            .flatMap(Function.identity()),
        plugins.loader(),
        patience);
  }

  private synchronized ConnectClientLoader.SessionOpener connectClient() {
    if (connectClient == null) {
      connectClient = ConnectClientLoader.opener();
    }
    return connectClient;
  }

  private void countTasks(SparkSession session) {
    TaskWatch watch = watches.get();
    if (watch != null && watch.counter == null) {
      watch.counter = new SparkTaskCounter(session.sparkContext());
    }
  }

  /**
   * A new session with its own settings, catalogs and views, whose driver is this process even if
   * there is a server.
   */
  public synchronized SparkSession session(Map<String, String> sessionSettings) {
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
    countTasks(root);
    SparkSession session = root.newSession();
    sessionSettings.forEach(session.conf()::set);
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
            .config("spark.redaction.regex", SECRET_KEYS)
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
    VALUE_SETTINGS.forEach(builder::config);
    return builder
        .config("spark.jars", withGiven("spark.jars", jars))
        .config(
            "spark.sql.extensions",
            withGiven(
                "spark.sql.extensions",
                Stream.of("org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions")));
  }

  private String withGiven(String key, Stream<String> own) {
    return Stream.concat(own, Stream.ofNullable(properties.get(key)))
        .collect(Collectors.joining(","));
  }

  @Override
  public synchronized void close() {
    idle.values().forEach(free -> free.forEach(ReusableWorkspace::close));
    idle.clear();
    if (root != null) {
      root.stop();
      root = null;
    }
    if (scratch != null) {
      FileUtils.deleteQuietly(scratch.toFile());
    }
  }
}
