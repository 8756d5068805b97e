package io.lading.spark;

import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/**
 * Counts the finished tasks of the jobs that one thread starts, as a sign that its work goes on.
 */
final class SparkTaskCounter extends SparkListener implements AutoCloseable {
  private static final String OWNER = "lading.counter";

  private final String id = UUID.randomUUID().toString();
  private final Set<Integer> stages = ConcurrentHashMap.newKeySet();
  private final AtomicLong tasks = new AtomicLong();
  private final SparkContext context;

  /** For the calling thread. */
  SparkTaskCounter(SparkContext context) {
    this.context = context;
    context.setLocalProperty(OWNER, id);
    context.addSparkListener(this);
  }

  long count() {
    return tasks.get();
  }

  @Override
  public void onStageSubmitted(SparkListenerStageSubmitted event) {
    if (event.properties() != null && id.equals(event.properties().getProperty(OWNER))) {
      stages.add(event.stageInfo().stageId());
    }
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd event) {
    if (stages.contains(event.stageId())) {
      tasks.incrementAndGet();
    }
  }

  @Override
  public void close() {
    context.removeSparkListener(this);
  }
}
