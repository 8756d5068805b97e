package io.lading.model;

import io.lading.runtime.ProgressListener;
import java.util.EnumMap;
import java.util.Map;

/** Counts what some histories have exercised. */
final class ModelTally {
  final Map<Step.Kind, Integer> steps = new EnumMap<>(Step.Kind.class);
  final Map<Fault.Kind, Integer> faults = new EnumMap<>(Fault.Kind.class);
  final Map<ProgressListener.ProtocolStep, Integer> crashes =
      new EnumMap<>(ProgressListener.ProtocolStep.class);
  private int comparisons;

  synchronized void took(Step.Kind kind) {
    steps.merge(kind, 1, Integer::sum);
  }

  synchronized void struck(Fault fault) {
    faults.merge(fault.kind(), 1, Integer::sum);
    if (fault.kind() == Fault.Kind.CRASH || fault.kind() == Fault.Kind.FREEZE) {
      crashes.merge(fault.step(), 1, Integer::sum);
    }
  }

  synchronized void compared() {
    comparisons++;
  }

  synchronized int faultCount() {
    return sum(faults);
  }

  private static int sum(Map<?, Integer> counts) {
    return counts.values().stream().mapToInt(Integer::intValue).sum();
  }

  @Override
  public synchronized String toString() {
    return "%s faults %s%ncrashes and freezes %s%n%s steps %s%n%s comparisons of the table"
        .formatted(sum(faults), faults, crashes, sum(steps), steps, comparisons);
  }
}
