package io.lading.format.batch;

import java.util.Arrays;

/**
 * The entries of all the lists, or of all the maps, in one {@link ValueColumn}. They are numbered
 * through, and own the values in {@link #keys} and {@link #values}.
 */
public final class EntryColumns implements ValueColumn.Parent {
  private final ValueColumn containers;
  private final ValueColumn keys;
  private final ValueColumn values;
  private int[] containerOf = {};
  private int count;

  EntryColumns(ValueColumn containers) {
    this.containers = containers;
    this.keys = new ValueColumn(containers.storage(), this);
    this.values = new ValueColumn(containers.storage(), this);
  }

  /** Adds an entry to the list or map that is added next, and returns the entry's number. */
  public int add() {
    if (count == containerOf.length) {
      containerOf = Arrays.copyOf(containerOf, containers.storage().capacityAfter(count));
      containers.storage().countMemory((long) Integer.BYTES * (containerOf.length - count));
    }
    containerOf[count] = containers.size();
    return count++;
  }

  public int count() {
    return count;
  }

  /** Empty for lists. A map's keys are declared text. */
  public ValueColumn keys() {
    return keys;
  }

  public ValueColumn values() {
    return values;
  }

  @Override
  public int recordOf(int entry) {
    return containers.recordOf(containerOf[entry]);
  }

  void truncate(int container) {
    while (count > 0 && containerOf[count - 1] >= container) {
      count--;
    }
    values.truncate(count);
  }
}
