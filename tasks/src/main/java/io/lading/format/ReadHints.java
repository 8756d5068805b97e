package io.lading.format;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * What is known about a file before it is read.
 *
 * @param backslashes what an earlier reading found out, by the name of the file or of an archive's
 *     member
 */
public record ReadHints(KnownColumns columns, Map<String, BackslashMeaning> backslashes) {
  private static final int MOST_READINGS = 5;

  public static final ReadHints NONE = new ReadHints(KnownColumns.NONE, Map.of());

  /** Each verdict costs a reading of the whole archive, so after a few the others follow them. */
  public Optional<BackslashMeaning> backslashesIn(String name) {
    Optional<BackslashMeaning> usual =
        backslashes.size() < MOST_READINGS
            ? Optional.empty()
            : Arrays.stream(BackslashMeaning.values())
                .max(
                    Comparator.comparingInt(
                        meaning -> Collections.frequency(backslashes.values(), meaning)));
    return Optional.ofNullable(backslashes.get(name)).or(() -> usual);
  }

  /** These hints, with what the abandoned reading found out. */
  public ReadHints after(RereadException reading) {
    Map<String, BackslashMeaning> all = new HashMap<>(backslashes);
    all.put(reading.name(), reading.meaning());
    return new ReadHints(columns, all);
  }
}
