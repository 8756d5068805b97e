package io.lading.format;

/** A JSON number that is not a {@code long}, as it was written, so that no digit is lost. */
public record JsonNumber(String text) {}
