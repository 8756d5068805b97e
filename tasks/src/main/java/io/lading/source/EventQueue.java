package io.lading.source;

import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A queue in which a store announces its files. An event is only a hint to look at a path: it may
 * come late, twice, out of order or never.
 */
public interface EventQueue extends AutoCloseable {
  /** How many messages were taken, and how many were left because they are no events. */
  record Drained(long taken, long foreign) {}

  /**
   * Hands over the paths that the waiting messages name, from several threads at once. A message is
   * deleted only when the consumer has returned with its paths, and stays if that throws.
   *
   * @throws SourceException if the queue cannot be read, or a message cannot be deleted
   */
  Drained drain(Consumer<Set<String>> paths);

  /**
   * Waits up to this long for messages, with one request, and takes the few that it brings as
   * {@link #drain} does.
   */
  void await(Duration time, Consumer<Set<String>> paths);

  /** Throws {@link SourceException} if the queue is out of reach. It takes no message. */
  void probe();

  @Override
  void close();
}
