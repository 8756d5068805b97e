package io.lading.model;

import io.lading.model.reference.Profile;
import io.lading.model.reference.ReferenceModel;

/** Says where a step makes sense, and where the model knows what it should do. */
final class StepConditions {
  private StepConditions() {}

  static boolean allow(Step step, Profile profile, ReferenceModel model, boolean anyFrozen) {
    String path = step.path();
    boolean exists = model.source().containsKey(path);
    boolean running = model.mustStop().isEmpty();
    boolean files = !profile.hasDeliveries();
    boolean quiet = model.isUpToDate() && !anyFrozen;
    return switch (step.kind()) {
      // A run that finds new and changed files together has to guess which dump they belong to.
      case UPLOAD, UPLOAD_CORRUPT ->
          profile.grouping != Profile.Grouping.RUNS
              || (model.knows(path)
                  ? model.isOfNewestDelivery(path) && !model.hasUnlisted(true)
                  : !model.hasUnlisted(false));
      case UPLOAD_WITH_OTHER_TYPE -> files;
      case DELETE -> exists && (files || (quiet && model.isSuperseded(path)));
      case REDELIVER_WITHOUT ->
          exists
              && !files
              && profile.grouping != Profile.Grouping.RUNS
              && quiet
              && model.isOfNewestDelivery(path);
      case OVERLAPPING_RUNS -> running && !profile.removesDeletedFiles();
      case WAKE -> anyFrozen;
      case EXCLUDE -> files && running;
      case TOGGLE_SORTING -> running;
      case APPROVE -> quiet && model.held().filter(held -> !held.isEmpty()).isPresent();
      case DISMISS -> exists && model.source().get(path).corrupt() && quiet;
      case RELOAD -> files || model.isOfNewestDelivery(path);
      case UNLOAD -> running && (files ? model.knows(path) : model.isOfNewestDelivery(path));
      case MAINTAIN_IN_COPY -> !anyFrozen;
      case FOLLOW_RENAME -> model.isRenamed();
      case OTHER_RENAMES -> !model.isRenamed() && !model.isRolledBack();
      case OTHER_ROLLS_BACK, OTHER_DELETES, OTHER_COMPACTS, OTHER_APPENDS -> running;
      case RUN, INTERRUPTED_RUN, RETRY, RESET, MAINTAIN, REPAIR, OTHER_EXPIRES -> true;
    };
  }
}
