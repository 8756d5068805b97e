package io.lading.spec.parse;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Suggests the word that a mistyped one was meant to be. */
public final class SpellingSuggestion {
  private SpellingSuggestion() {}

  private static Optional<String> nearest(String word, Collection<String> known) {
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    return known.stream()
        .sorted()
        .min(
            Comparator.comparingInt((String candidate) -> distance.apply(word, candidate))
                .thenComparingInt(name -> Math.abs(name.length() - word.length())));
  }

  /** A sentence to append to an error, with its leading space; empty when nothing is known. */
  public static String didYouMean(String word, Collection<String> known) {
    return nearest(word, known).map(meant -> " Did you mean " + meant + "?").orElse("");
  }
}
