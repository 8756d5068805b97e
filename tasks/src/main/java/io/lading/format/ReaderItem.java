package io.lading.format;

/** What a reader finds next in a file. */
public sealed interface ReaderItem permits Row, BadRecord {
  /** The line where it starts, from 1. In a binary file, its number. */
  long line();
}
