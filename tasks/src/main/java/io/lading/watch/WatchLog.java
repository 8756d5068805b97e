package io.lading.watch;

import io.lading.runtime.ProgressListener;
import java.util.LinkedHashSet;
import java.util.Set;

/** What a watcher's runs may log: each warning once, and none of their steps. */
final class WatchLog implements ProgressListener {
  private static final int REMEMBERED = 200;

  private final ProgressListener log;
  private final Set<String> said = new LinkedHashSet<>();

  WatchLog(ProgressListener log) {
    this.log = log;
  }

  @Override
  public synchronized void warning(String message) {
    if (said.add(message)) {
      log.warning(message);
    }
    if (said.size() > REMEMBERED) {
      said.remove(said.iterator().next());
    }
  }

  @Override
  public void reached(ProtocolStep step) {
    log.reached(step);
  }

  /** After an outage, so that the next one is logged too. */
  synchronized void forgetWarnings() {
    said.clear();
  }
}
