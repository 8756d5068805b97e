package io.lading.format.batch;

/** The {@link LiteralForm} of each value in a column, and what it was parsed to. */
public final class ParsedLiterals {
  private final LiteralScanner scanner;
  private final byte[] forms;
  private final long[] values;
  private final int formSet;
  private final int[] samples;
  private final int sampleCount;

  ParsedLiterals(
      LiteralScanner scanner,
      byte[] forms,
      long[] values,
      int formSet,
      int[] samples,
      int sampleCount) {
    this.scanner = scanner;
    this.forms = forms;
    this.values = values;
    this.formSet = formSet;
    this.samples = samples;
    this.sampleCount = sampleCount;
  }

  public byte[] forms() {
    return forms;
  }

  public long[] values() {
    return values;
  }

  /** The forms that the values have, as a set of bits. */
  public int formSet() {
    return formSet;
  }

  /** How many values it takes to show all that the column can tell the schema rules. */
  public int sampleCount() {
    return sampleCount;
  }

  /** The index of one of those values. They are in the column's order. */
  public int sample(int number) {
    return samples[number];
  }

  boolean cameFrom(LiteralScanner other) {
    return scanner.readsLike(other);
  }
}
