package io.lading.refine;

import io.lading.SpecException;
import io.lading.spark.PluginLoader;
import io.lading.spec.parse.SpellingSuggestion;
import io.lading.spec.table.TransformStep;
import io.lading.spec.table.TransformStepParser;
import java.util.List;
import java.util.stream.Stream;

/** Finds a user's own transform among the plugins. */
public final class PluginTransforms {
  private PluginTransforms() {}

  /**
   * Throws a {@link SpecException} unless just one provider has the name, and takes the options.
   */
  public static Transform create(TransformStep.Custom step, PluginLoader plugins) {
    List<Transform.Provider> all = plugins.providers(Transform.Provider.class);
    List<Transform.Provider> named =
        all.stream().filter(provider -> provider.name().equals(step.name())).toList();
    if (named.isEmpty()) {
      List<String> known =
          Stream.concat(
                  TransformStepParser.BUILT_IN.stream(), all.stream().map(Transform.Provider::name))
              .toList();
      throw new SpecException(
          "Unknown transform %s.%s One of your own needs its jar in LADING_PLUGINS."
              .formatted(step.name(), SpellingSuggestion.didYouMean(step.name(), known)));
    } else if (named.size() > 1) {
      throw new SpecException(
          "Several plugins offer the transform %s: %s."
              .formatted(
                  step.name(),
                  named.stream().map(provider -> provider.getClass().getName()).toList()));
    }
    try {
      return named.get(0).create(step.options());
    } catch (IllegalArgumentException e) {
      throw new SpecException("Invalid transforms.%s: %s".formatted(step.name(), e.getMessage()));
    }
  }
}
