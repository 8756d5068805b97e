package io.lading.cli.base;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Parses {@code --shards}. An empty value counts as absent. */
public final class ShardCountConverter implements CommandLine.ITypeConverter<Integer> {
  @Override
  public @Nullable Integer convert(String text) {
    if (!text.matches("|[1-9]\\d{0,2}")) {
      throw new CommandLine.TypeConversionException(
          "'%s': expected a number from 1 to 999".formatted(text));
    }
    return text.isEmpty() ? null : Integer.valueOf(text);
  }
}
