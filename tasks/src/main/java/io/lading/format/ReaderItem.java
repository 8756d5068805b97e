package io.lading.format;

/** The next thing that a reader finds in a file: a row or a bad record. */
public sealed interface ReaderItem permits Row, BadRecord {
  /** The line where it starts, from 1. In a binary file, its number. */
  long line();
}
