package io.lading.cli.base;

/** The exit statuses of the commands, as docs/reference.md lists them. */
public final class ExitStatus {
  public static final int DONE = 0;
  public static final int COULD_NOT_FINISH = 1;
  public static final int WRONG_USAGE = 2;
  public static final int BAD_FILES = 3;

  /** Only {@code discover} exits with this, so that its orchestrator can skip the other stages. */
  public static final int PAUSED = 4;

  private ExitStatus() {}
}
