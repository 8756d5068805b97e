package io.lading.format.json;

import io.lading.format.RecordFields;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The array that seems to hold a file's records, found in a document that was loaded as one row.
 *
 * @param size how many objects it has
 * @param needsSingleRecord whether the document could also be an ordinary record with a list in it,
 *     such as an order with its lines. It is then an envelope only if the file has no other.
 */
record EnvelopeHint(String path, int size, boolean needsSingleRecord) {
  private static final int MOST_LEVELS = 3;
  private static final Pattern USUAL_KEY =
      Pattern.compile(
          "(?i)records|results?|data|value|features|rows|hits|entries|documents|logEvents");

  private static final Pattern PAGING_KEY =
      Pattern.compile(
          "(?i)_?(meta(data)?|links|count|total_?(count|size|results|pages)|(per_?)?pag(e|ing|ination).*"
              + "|next.*|previous|cursor|offset|limit|has_?more|kind|etag|ok|success)");

  /** The longest array of objects among the document's keys, or those of its inner objects. */
  static Optional<EnvelopeHint> of(RecordFields document) {
    return search(document, "", true, 1);
  }

  private static Optional<EnvelopeHint> search(
      RecordFields object, String prefix, boolean alone, int level) {
    Optional<EnvelopeHint> best = Optional.empty();
    boolean only = alone && object.size() == 1;
    for (int i = 0; i < object.size(); i++) {
      String key = object.keys()[i];
      Optional<EnvelopeHint> found = Optional.empty();
      if (object.value(i) instanceof RecordFields inner && (only || level < MOST_LEVELS)) {
        found = search(inner, prefix + key + ".", only, level + 1);
      } else if (object.value(i) instanceof List<?> list
          && (!list.isEmpty() || USUAL_KEY.matcher(key).matches())
          && list.stream().allMatch(RecordFields.class::isInstance)) {
        boolean unusual = !only && !USUAL_KEY.matcher(key).matches() && !isPage(object, key);
        found =
            Optional.of(new EnvelopeHint(prefix + key, list.size(), unusual || list.isEmpty()))
                .filter(hint -> !unusual || hint.size > 1);
      }
      if (found.isPresent() && (best.isEmpty() || found.get().size > best.get().size)) {
        best = found;
      }
    }
    return best;
  }

  /** Whether the object's other keys only say which page of an answer it is. */
  private static boolean isPage(RecordFields object, String arrayKey) {
    return object.size() > 1
        && Arrays.stream(object.keys())
            .allMatch(key -> key.equals(arrayKey) || PAGING_KEY.matcher(key).matches());
  }

  String warning() {
    return "The records seem to be inside %1$s, and were loaded as one row. For a row each, set format.records: %1$s"
        .formatted(path);
  }
}
