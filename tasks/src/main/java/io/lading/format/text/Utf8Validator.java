package io.lading.format.text;

import io.lading.EightBytes;

/** Checks UTF-8 without decoding it. */
final class Utf8Validator {
  static final int INVALID = -1;
  static final int INCOMPLETE = 0;

  private Utf8Validator() {}

  /** Where the first byte beyond ASCII is, or {@code to}. */
  static int endOfAscii(byte[] bytes, int from, int to) {
    int at = from;
    while (at <= to - Long.BYTES && (EightBytes.get(bytes, at) & EightBytes.HIGH_BITS) == 0) {
      at += Long.BYTES;
    }
    while (at < to && bytes[at] >= 0) {
      at++;
    }
    return at;
  }

  /** Where the first invalid or incomplete character is, or {@code to}. */
  static int endOfValid(byte[] bytes, int from, int to) {
    int at = endOfAscii(bytes, from, to);
    while (at < to) {
      int length = sequenceLength(bytes, at, to);
      if (length <= 0) {
        break;
      }
      at = endOfAscii(bytes, at + length, to);
    }
    return at;
  }

  /** The length of the character whose first byte, beyond ASCII, is at {@code at}. */
  static int sequenceLength(byte[] bytes, int at, int to) {
    int lead = bytes[at] & 0xFF;
    if (lead < 0xC2 || lead > 0xF4) {
      return INVALID;
    }
    int length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    // The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF.
    int least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    int most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (int i = 1; i < length; i++) {
      if (at + i == to) {
        return INCOMPLETE;
      }
      int next = bytes[at + i] & 0xFF;
      if (next < least || next > most) {
        return INVALID;
      }
      least = 0x80;
      most = 0xBF;
    }
    return length;
  }
}
