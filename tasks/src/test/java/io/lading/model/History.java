package io.lading.model;

import io.lading.model.reference.Profile;
import java.util.List;
import java.util.stream.Collectors;

/** What happens to one ingestion. Its text has the profile, and then a step on each line. */
record History(Profile profile, List<Step> steps) {
  /** Without the steps after the one with this index. */
  History upTo(int last) {
    return new History(profile, steps.subList(0, Math.min(last + 1, steps.size())));
  }

  @Override
  public String toString() {
    return profile + "\n" + steps.stream().map(step -> step + "\n").collect(Collectors.joining());
  }

  static History parse(String text) {
    List<String> lines =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .toList();
    return new History(
        Profile.valueOf(lines.get(0)), lines.stream().skip(1).map(Step::parse).toList());
  }
}
