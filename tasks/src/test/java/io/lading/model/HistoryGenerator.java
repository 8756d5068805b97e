package io.lading.model;

import io.lading.model.reference.Profile;
import io.lading.runtime.ProgressListener;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Makes the history that belongs to a seed. */
final class HistoryGenerator {
  private static final int STEPS = 36;

  private static final Map<Step.Kind, Integer> WEIGHTS = new EnumMap<>(Step.Kind.class);

  static {
    Arrays.stream(Step.Kind.values()).forEach(kind -> WEIGHTS.put(kind, 2));
    WEIGHTS.putAll(
        Map.of(
            Step.Kind.UPLOAD,
            12,
            Step.Kind.RUN,
            14,
            Step.Kind.INTERRUPTED_RUN,
            10,
            Step.Kind.UPLOAD_CORRUPT,
            3,
            Step.Kind.UNLOAD,
            3,
            Step.Kind.REPAIR,
            3,
            Step.Kind.WAKE,
            3,
            Step.Kind.RESET,
            1,
            Step.Kind.MAINTAIN_IN_COPY,
            1,
            Step.Kind.APPROVE,
            1));
    WEIGHTS.putAll(
        Map.of(
            Step.Kind.RETRY,
            1,
            Step.Kind.DISMISS,
            1,
            Step.Kind.TOGGLE_SORTING,
            1,
            Step.Kind.FOLLOW_RENAME,
            0));
  }

  /** An append starts no Spark, so its histories are quick, and it has two turns. */
  private static final List<Profile> PROFILES =
      Stream.concat(
              Arrays.stream(Profile.values()),
              Arrays.stream(Profile.values())
                  .filter(profile -> profile.mode == Profile.Mode.APPEND))
          .toList();

  private final SplittableRandom random;
  private final Profile profile;
  private final List<Step> steps = new ArrayList<>();
  private final List<String> uploaded = new ArrayList<>();
  private int version = 2;

  private HistoryGenerator(long seed) {
    this.random = new SplittableRandom(seed);
    this.profile = PROFILES.get(Math.floorMod(seed, PROFILES.size()));
  }

  static History of(long seed) {
    return new HistoryGenerator(seed).generate();
  }

  private History generate() {
    add(Step.Kind.UPLOAD);
    add(Step.Kind.UPLOAD);
    add(Step.Kind.RUN);
    List<Step.Kind> urn =
        WEIGHTS.entrySet().stream()
            .flatMap(kind -> Collections.nCopies(kind.getValue(), kind.getKey()).stream())
            .toList();
    while (steps.size() < STEPS) {
      Step.Kind kind = pick(urn);
      // A run with nothing to load reaches no boundary, so most have something.
      if ((kind == Step.Kind.RUN || kind == Step.Kind.INTERRUPTED_RUN) && random.nextInt(4) > 0) {
        add(Step.Kind.UPLOAD);
      }
      add(kind);
      if (random.nextInt(4) > 0) {
        usualSequel(kind).forEach(this::add);
      }
    }
    Stream.of(Step.Kind.WAKE, Step.Kind.REPAIR, Step.Kind.RUN).forEach(this::add);
    return new History(profile, steps.stream().flatMap(this::withRareContext).toList());
  }

  /** Some steps can only do harm among certain others, which chance seldom puts around them. */
  private Stream<Step> withRareContext(Step step) {
    if (profile.hasDeliveries() || step.salt() % 2 == 0) {
      return Stream.of(step);
    }
    Step run = new Step(Step.Kind.RUN, "", 0, List.of());
    return switch (step.kind()) {
      case EXCLUDE ->
          Stream.of(
              new Step(Step.Kind.UPLOAD, step.path(), step.salt(), List.of()),
              new Step(
                  Step.Kind.INTERRUPTED_RUN,
                  "",
                  0,
                  List.of(new Fault(Fault.Kind.CRASH, ProgressListener.ProtocolStep.STAGED, 1))),
              step,
              run);
      case RELOAD -> Stream.of(step, run);
      default -> Stream.of(step);
    };
  }

  private List<Step.Kind> usualSequel(Step.Kind kind) {
    return switch (kind) {
      case UPLOAD_WITH_OTHER_TYPE -> List.of(Step.Kind.RUN, Step.Kind.APPROVE);
      case OTHER_DELETES -> List.of(Step.Kind.REPAIR);
      case OTHER_ROLLS_BACK -> List.of(Step.Kind.RUN, Step.Kind.REPAIR);
      case OTHER_RENAMES ->
          random.nextBoolean()
              ? List.of(Step.Kind.RUN, Step.Kind.FOLLOW_RENAME)
              : List.of(Step.Kind.REPAIR, Step.Kind.RUN, Step.Kind.MAINTAIN);
      default -> List.of();
    };
  }

  private void add(Step.Kind kind) {
    String path =
        switch (kind) {
          case UPLOAD, UPLOAD_CORRUPT, UPLOAD_WITH_OTHER_TYPE -> newOrKnownPath();
          case DELETE, REDELIVER_WITHOUT, EXCLUDE, DISMISS, RELOAD, UNLOAD -> recentPath();
          case APPROVE -> pick(List.of("merge", "merge", "rescue", "reject"));
          default -> "";
        };
    List<Fault> faults =
        switch (kind) {
          case RUN, APPROVE -> faults(random.nextInt(4) == 0 ? 0 : random.nextInt(24));
          case INTERRUPTED_RUN -> faults(1 + random.nextInt(12));
          case UNLOAD, RESET, REPAIR -> faults(random.nextInt(3));
          default -> List.of();
        };
    steps.add(new Step(kind, path, random.nextInt(10_000), faults));
  }

  /** In the protocol's order, so that each attempt gets a little further. */
  private List<Fault> faults(int count) {
    List<Fault.Kind> kinds =
        List.of(
            Fault.Kind.CRASH,
            Fault.Kind.CRASH,
            Fault.Kind.CRASH,
            Fault.Kind.FREEZE,
            Fault.Kind.LOST_REPLY,
            Fault.Kind.CRASH,
            Fault.Kind.LOST_REPLY,
            Fault.Kind.DATABASE_OUTAGE,
            Fault.Kind.SOURCE_OUTAGE);
    return Stream.generate(() -> pick(kinds))
        .limit(count)
        .map(
            kind ->
                new Fault(
                    kind,
                    kind == Fault.Kind.SOURCE_OUTAGE
                        ? ProgressListener.ProtocolStep.CLAIMED
                        : pick(List.of(ProgressListener.ProtocolStep.values())),
                    1 + random.nextInt(3)))
        .sorted(Comparator.comparing(Fault::step))
        .toList();
  }

  private String recentPath() {
    return uploaded.get(Math.max(0, uploaded.size() - 1 - random.nextInt(5)));
  }

  private String newOrKnownPath() {
    String part = pick(List.of("a.json", "b.json"));
    version += random.nextInt(3) == 0 ? 1 : 0;
    // One in five is delivered late.
    String folder =
        "v" + (random.nextInt(5) == 0 ? version - 1 - random.nextInt(2) : version) + "/";
    String path =
        switch (profile.grouping) {
          case FILES -> pick(List.of("a", "b", "c", "d")) + ".json";
          case PERIODS -> "p" + (1 + random.nextInt(2)) + "/" + folder + part;
          case VERSIONS -> folder + part;
          case FOLDERS -> "day=" + (1 + random.nextInt(2)) + "/" + part;
          case RUNS ->
              !uploaded.isEmpty() && random.nextInt(3) == 0
                  ? uploaded.get(uploaded.size() - 1)
                  : "d" + steps.size() + ".json";
        };
    uploaded.add(path);
    return path;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
