package io.lading.format;

/** A record that did not parse, on its way to the rejects table. */
public record BadRecord(long line, String raw, String reason) implements ReaderItem {}
