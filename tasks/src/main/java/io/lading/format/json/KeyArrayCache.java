package io.lading.format.json;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Lets objects with the same keys share one array of keys, across files and threads. Its memory is
 * bounded.
 */
final class KeyArrayCache {
  private static final int SLOTS = 1 << 13;
  private static final int PROBES = 4;
  private static final long BUDGET_BYTES = 8_000_000;
  private static final int BYTES_PER_KEY = 48;

  private final AtomicReferenceArray<String[]> slots = new AtomicReferenceArray<>(SLOTS);
  private final AtomicLong spent = new AtomicLong();

  String[] of(String[] stack, int from, int to) {
    int hash = 0;
    for (int i = from; i < to; i++) {
      hash = hash * 31 + stack[i].hashCode();
    }
    hash ^= hash >>> 15;
    int slot = 0;
    for (int probe = 0; probe < PROBES; probe++) {
      slot = (hash + probe) & (SLOTS - 1);
      String[] known = slots.get(slot);
      if (known == null) {
        break;
      }
      if (matches(known, stack, from, to)) {
        return known;
      }
    }
    return remember(slot, Arrays.copyOfRange(stack, from, to));
  }

  private static boolean matches(String[] known, String[] stack, int from, int to) {
    if (known.length != to - from) {
      return false;
    }
    for (int i = 0; i < known.length; i++) {
      if (!known[i].equals(stack[from + i])) {
        return false;
      }
    }
    return true;
  }

  private String[] remember(int slot, String[] keys) {
    long size = 0;
    for (String key : keys) {
      size += BYTES_PER_KEY + key.length();
    }
    if (spent.addAndGet(size) > BUDGET_BYTES) {
      spent.set(size);
      for (int i = 0; i < SLOTS; i++) {
        slots.lazySet(i, null);
      }
    }
    slots.set(slot, keys);
    return keys;
  }
}
