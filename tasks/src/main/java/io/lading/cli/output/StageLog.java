package io.lading.cli.output;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.PrintableText;
import io.lading.runtime.ProgressListener;
import io.lading.settings.Settings;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/**
 * A stage's log: one line for each event, with its ingestion, run and shard, as text or as JSON.
 */
public final class StageLog implements ProgressListener {
  private final PrintWriter err;
  private final boolean json;
  private final Map<String, String> context = new LinkedHashMap<>();

  public StageLog(PrintWriter err, Settings settings) {
    this.err = err;
    this.json = settings.get("LADING_LOG_FORMAT").orElse("text").equalsIgnoreCase("json");
  }

  public synchronized void put(String key, Object value) {
    context.put(key, value.toString());
  }

  @Override
  public void event(String message) {
    write("INFO", message);
  }

  @Override
  public void warning(String message) {
    write("WARN", message);
  }

  /** Stages that run side by side often wait for each other. */
  @Override
  public void waiting(String message) {
    event(message);
  }

  public void error(String message) {
    write("ERROR", message);
  }

  private synchronized void write(String level, String message) {
    String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
    if (json) {
      ObjectNode line = JsonNodeFactory.instance.objectNode().put("time", time).put("level", level);
      context.forEach(line::put);
      err.println(line.put("message", message));
    } else {
      StringJoiner line = new StringJoiner(" ").add(time).add(level);
      context.forEach((key, value) -> line.add(key + "=" + value));
      err.println(PrintableText.line(line.add(message).toString()));
    }
    err.flush();
  }
}
