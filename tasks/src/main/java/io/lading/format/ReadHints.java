package io.lading.format;

import java.util.HashMap;
import java.util.Map;

/**
 * What is known about a file before it is read.
 *
 * @param backslashes what an earlier reading found out, by the name of the file or of an archive's
 *     member
 */
public record ReadHints(KnownColumns columns, Map<String, BackslashMeaning> backslashes) {
  public static final ReadHints NONE = new ReadHints(KnownColumns.NONE, Map.of());

  /** These hints, with what the abandoned reading found out. */
  public ReadHints after(RereadException reading) {
    Map<String, BackslashMeaning> all = new HashMap<>(backslashes);
    all.put(reading.name(), reading.meaning());
    return new ReadHints(columns, all);
  }
}
