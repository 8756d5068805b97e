package io.lading.format;

/** A record that parsed. */
public record Row(RecordFields fields, long line) implements ReaderItem {}
