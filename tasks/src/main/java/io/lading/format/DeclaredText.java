package io.lading.format;

/** A value that its file declares to be text, whatever it looks like. */
public record DeclaredText(String text) {}
