package io.lading.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Leaves out steps and faults for as long as a history still fails. */
final class HistoryShrinker {
  private HistoryShrinker() {}

  static History shrink(History failing, Predicate<History> fails) {
    Predicate<List<Step>> stillFails = steps -> fails.test(new History(failing.profile(), steps));
    List<Step> steps = failing.steps();
    List<Step> faultless = steps.stream().map(step -> step.withFaults(List.of())).toList();
    steps = stillFails.test(faultless) ? faultless : steps;
    for (int size = Math.max(1, steps.size() / 4); size > 0; size /= 2) {
      for (int from = steps.size() - size; from >= 0; from -= size) {
        List<Step> fewer = new ArrayList<>(steps);
        fewer.subList(from, from + size).clear();
        steps = stillFails.test(fewer) ? fewer : steps;
      }
    }
    for (int at = 0; at < steps.size(); at++) {
      for (int fault = steps.get(at).faults().size() - 1; fault >= 0; fault--) {
        List<Fault> faults = new ArrayList<>(steps.get(at).faults());
        faults.remove(fault);
        List<Step> calmer = new ArrayList<>(steps);
        calmer.set(at, steps.get(at).withFaults(faults));
        steps = stillFails.test(calmer) ? calmer : steps;
      }
    }
    return new History(failing.profile(), steps);
  }
}
