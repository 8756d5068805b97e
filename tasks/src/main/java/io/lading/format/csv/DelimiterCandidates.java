package io.lading.format.csv;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Lists the delimiters that a text may have, the likelier first. */
final class DelimiterCandidates {
  /** On a tie the earlier wins: text holds commas far more often than tabs. */
  static final List<String> COMMON = List.of("\u0001", "\t", ";", "|", ",");

  /** Marks that values seldom hold. */
  private static final String RARE = "|^~¦│§¬\u0002\u0003\u0014\u001c\u001d\u001e\u001f";

  /** Marks that values often hold too. */
  private static final String EVERYDAY = ";:#@!$%&*=";

  private static final BitSet MARKS =
      (RARE + EVERYDAY).chars().collect(BitSet::new, BitSet::set, BitSet::or);

  private static final Pattern PERIOD = Pattern.compile("(.{2,}?)\\1+");
  private static final int LINES = 6;
  private static final int LONGEST = 4;

  private DelimiterCandidates() {}

  /**
   * @param lines the text's first lines
   */
  static List<String> in(List<String> lines) {
    List<String> compound = new ArrayList<>();
    List<String> single = new ArrayList<>();
    for (String run : runsOfMarks(lines)) {
      if (!COMMON.contains(run) && count(lines, run) * 3 > lines.size()) {
        // Parts of ~|~ split the text regularly too, so the whole goes first.
        (run.length() > 1 && !needsHeader(run) ? compound : single).add(run);
      }
    }
    List<String> all = new ArrayList<>(compound);
    COMMON.stream().filter(delimiter -> count(lines, delimiter) > 0).forEach(all::add);
    all.addAll(single);
    return all;
  }

  /** Those that the first line lacks, or has far less often than another. */
  static Set<String> unlikely(List<String> delimiters, List<String> lines) {
    String first = lines.isEmpty() ? "" : lines.get(0);
    // A mark before a space may be punctuation.
    int most =
        COMMON.stream()
            .mapToInt(
                mark ->
                    StringUtils.countMatches(first, mark)
                        - StringUtils.countMatches(first, mark + " "))
            .max()
            .orElseThrow();
    return delimiters.stream()
        .filter(delimiter -> StringUtils.countMatches(first, delimiter) * 4 <= most)
        .collect(Collectors.toSet());
  }

  /** Whether only a header shows that it is a delimiter, and not part of times or addresses. */
  static boolean needsHeader(String delimiter) {
    return !COMMON.contains(delimiter)
        && !delimiter.equals("::")
        && delimiter.chars().noneMatch(c -> RARE.indexOf(c) >= 0);
  }

  private static Set<String> runsOfMarks(List<String> lines) {
    Set<String> runs = new LinkedHashSet<>();
    for (String line : lines.subList(0, Math.min(LINES, lines.size()))) {
      int start = 0;
      for (int at = 0; at <= line.length() && runs.size() < 3 * LINES; at++) {
        if (at == line.length() || !MARKS.get(line.charAt(at))) {
          if (at > start && at - start <= 2 * LONGEST) {
            // Around an empty value, two delimiters touch.
            String marks = line.substring(start, at);
            String run = marks.length() < 4 ? marks : PERIOD.matcher(marks).replaceFirst("$1");
            runs.add(run.length() > LONGEST || run.startsWith(";;") ? run.substring(0, 1) : run);
          }
          start = at + 1;
        }
      }
    }
    return runs;
  }

  private static int count(List<String> lines, String delimiter) {
    int count = 0;
    for (String line : lines) {
      count += line.contains(delimiter) ? 1 : 0;
    }
    return count;
  }
}
