package io.lading.format.csv;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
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

  static List<String> all(SampleLines lines) {
    return ranked(runsOfMarks(lines.all()), lines::contain, lines);
  }

  /** Those that the first line has, and not far less often than another. */
  static List<String> likely(SampleLines lines) {
    String first = lines.first();
    int most = mostOfOneDelimiter(first);
    Set<String> runs = runsOfMarks(List.of(first));
    return ranked(
        // In "Growth %||Region", only the lines below show where the delimiter starts.
        runs.stream().allMatch(run -> run.length() == 1) ? runs : runsOfMarks(lines.all()),
        marks -> StringUtils.countMatches(first, marks) * 4 > most,
        lines);
  }

  private static int mostOfOneDelimiter(String line) {
    int most = 0;
    for (String mark : COMMON) {
      int count = StringUtils.countMatches(line, mark);
      // A mark before a space may be punctuation.
      most =
          count > most ? Math.max(most, count - StringUtils.countMatches(line, mark + " ")) : most;
    }
    return most;
  }

  private static List<String> ranked(
      Set<String> runs, Predicate<String> wanted, SampleLines lines) {
    List<String> ranked = new ArrayList<>();
    List<String> single = new ArrayList<>();
    for (String run : runs) {
      if (!COMMON.contains(run)
          && wanted.test(run)
          && lines.countWith(run) * 3 > lines.all().size()) {
        // Parts of ~|~ split the text regularly too, so the whole goes first.
        (run.length() > 1 && !needsHeader(run) ? ranked : single).add(run);
      }
    }
    for (String delimiter : COMMON) {
      if (wanted.test(delimiter)) {
        ranked.add(delimiter);
      }
    }
    ranked.addAll(single);
    return ranked;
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
}
