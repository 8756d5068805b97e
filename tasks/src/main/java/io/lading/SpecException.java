package io.lading;

/** The spec, a setting or an argument is wrong. Trying again cannot help. */
public class SpecException extends LadingException {
  public SpecException(String message) {
    super(message);
  }
}
