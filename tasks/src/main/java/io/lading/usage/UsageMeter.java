package io.lading.usage;

import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Measures one run's part of what this process uses. Processor time and the SDKs' clients belong to
 * the process, so the counters are static, and meters that are open at the same time get equal
 * parts. What is used while none is open goes to the next one.
 */
public final class UsageMeter implements AutoCloseable {
  private static final Map<RequestKind, Long> REQUESTS = new ConcurrentHashMap<>();
  private static final Set<UsageMeter> OPEN = new HashSet<>();
  private static double countedCpuSeconds;

  private ResourceUsage usage = ResourceUsage.NONE;

  private UsageMeter() {}

  public static void count(RequestKind kind) {
    REQUESTS.merge(kind, 1L, Long::sum);
  }

  public static synchronized UsageMeter open() {
    distribute();
    UsageMeter meter = new UsageMeter();
    OPEN.add(meter);
    return meter;
  }

  /** For a process that does other work between its runs, which the next run should not pay for. */
  public static synchronized void forgetIdleUsage() {
    if (OPEN.isEmpty()) {
      ResourceUsage unused = take();
    }
  }

  /** What it has measured so far. */
  public ResourceUsage read() {
    synchronized (UsageMeter.class) {
      distribute();
      return usage;
    }
  }

  @Override
  public void close() {
    synchronized (UsageMeter.class) {
      distribute();
      OPEN.remove(this);
    }
  }

  private static void distribute() {
    if (!OPEN.isEmpty()) {
      ResourceUsage part = take().times(1.0 / OPEN.size());
      OPEN.forEach(meter -> meter.usage = meter.usage.plus(part));
    }
  }

  private static ResourceUsage take() {
    double before = countedCpuSeconds;
    countedCpuSeconds = processCpuSeconds();
    return ResourceUsage.of(
        countedCpuSeconds - before, kind -> Objects.requireNonNullElse(REQUESTS.remove(kind), 0L));
  }

  /** Since the process started. */
  public static double processCpuSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis()
        / 1000.0;
  }
}
