package io.lading.format.batch;

/** The digits of numbers in files, which are those of ASCII alone. */
public final class AsciiDigits {
  private AsciiDigits() {}

  public static boolean isDigit(byte b) {
    return b >= '0' && b <= '9';
  }
}
