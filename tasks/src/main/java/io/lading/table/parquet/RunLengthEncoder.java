package io.lading.table.parquet;

import io.lading.ByteBuilder;
import io.lading.EightBytes;
import java.util.Arrays;

/**
 * Collects a page's levels or dictionary ids, and writes them in Parquet's hybrid of run-length
 * encoding and bit packing. While all numbers are the same, they take no memory.
 */
final class RunLengthEncoder {
  private static final int GROUP = 8;

  /** As in parquet-java, whose header for packed groups is one byte. */
  private static final int MOST_PACKED = 63 * GROUP;

  private static final char[] NONE = {};

  private char[] numbers = NONE;
  private int size;
  private boolean isOneRun = true;
  private char runNumber;

  int size() {
    return size;
  }

  long memory() {
    return (long) Character.BYTES * numbers.length;
  }

  void addRun(int number, int count) {
    if (isOneRun && (size == 0 || number == runNumber)) {
      runNumber = (char) number;
    } else {
      Arrays.fill(reserve(count), size, size + count, (char) number);
    }
    size += count;
  }

  /** The array, with room for so many numbers from {@link #size} on. Then call {@link #take}. */
  char[] reserve(int count) {
    if (size + count + GROUP > numbers.length) {
      numbers = Arrays.copyOf(numbers, Math.max(size + count, size + size / 2) + GROUP);
    }
    if (isOneRun) {
      Arrays.fill(numbers, 0, size, runNumber);
      isOneRun = false;
    }
    return numbers;
  }

  void take(int count) {
    size += count;
  }

  int get(int index) {
    return isOneRun ? runNumber : numbers[index];
  }

  /** Which of the numbers below the limit it has. */
  boolean[] used(int limit) {
    boolean[] used = new boolean[limit];
    if (isOneRun) {
      used[runNumber] = size > 0;
    } else {
      for (int i = 0; i < size; i++) {
        used[numbers[i]] = true;
      }
    }
    return used;
  }

  void clear() {
    size = 0;
    isOneRun = true;
  }

  void releaseMemory() {
    numbers = NONE;
  }

  static int bitWidth(int largest) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(largest);
  }

  void writeTo(ByteBuilder out, int width) {
    if (isOneRun) {
      writeRun(out, width, runNumber, size);
      return;
    }
    int packedFrom = 0;
    int at = 0;
    while (at < size) {
      int end = endOfRun(at);
      if (end - at >= GROUP) {
        writePacked(out, width, packedFrom, at);
        writeRun(out, width, numbers[at], end - at);
        at = end;
        packedFrom = end;
      } else {
        at += GROUP;
      }
    }
    Arrays.fill(numbers, size, size + GROUP, (char) 0);
    writePacked(out, width, packedFrom, at);
  }

  private int endOfRun(int from) {
    int end = from + 1;
    while (end < size && numbers[end] == numbers[from]) {
      end++;
    }
    return end;
  }

  private static void writeRun(ByteBuilder out, int width, int number, int count) {
    if (count > 0) {
      long header = (long) count << 1;
      for (; header >= 0x80; header >>>= 7) {
        out.addLittleEndian(header | 0x80, 1);
      }
      out.addLittleEndian(header, 1);
      out.addLittleEndian(number, (width + 7) / 8);
    }
  }

  private void writePacked(ByteBuilder out, int width, int from, int to) {
    for (int start = from; start < to; start += MOST_PACKED) {
      int groups = Math.min(to - start, MOST_PACKED) / GROUP;
      out.addLittleEndian(2L * groups + 1, 1);
      pack(out.reserve(groups * width), out.size(), width, start, start + groups * GROUP);
      out.resize(out.size() + groups * width);
    }
  }

  /** Eight numbers take as many bytes as one takes bits, and four fit in a long. */
  private void pack(byte[] out, int outFrom, int width, int from, int to) {
    int half = 4 * width;
    int written = outFrom;
    for (int at = from; at < to; at += GROUP) {
      long first = four(at, width);
      long second = four(at + 4, width);
      EightBytes.set(out, written, half == Long.SIZE ? first : first | second << half);
      EightBytes.set(out, written + Long.BYTES, second >>> (Long.SIZE - half));
      written += width;
    }
  }

  private long four(int at, int width) {
    return numbers[at]
        | (long) numbers[at + 1] << width
        | (long) numbers[at + 2] << (2 * width)
        | (long) numbers[at + 3] << (3 * width);
  }
}
