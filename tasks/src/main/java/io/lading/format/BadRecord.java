package io.lading.format;

/** A record that could not be parsed. It goes to the rejects table. */
public record BadRecord(long line, String raw, String reason) implements ReaderItem {}
