package io.lading.model;

import io.lading.runtime.ProgressListener;

/**
 * Something that goes wrong once a command has reached a boundary of the protocol.
 *
 * @param size which of the following commits loses its reply, or how many requests an outage lasts
 */
record Fault(Kind kind, ProgressListener.ProtocolStep step, int size) {
  enum Kind {
    CRASH,
    FREEZE,
    LOST_REPLY,
    DATABASE_OUTAGE,
    SOURCE_OUTAGE
  }

  @Override
  public String toString() {
    return "%s:%s:%s".formatted(kind, step, size);
  }

  static Fault parse(String text) {
    String[] parts = text.split(":", -1);
    return new Fault(
        Kind.valueOf(parts[0]),
        ProgressListener.ProtocolStep.valueOf(parts[1]),
        Integer.parseInt(parts[2]));
  }
}
