package io.lading.ledger.db;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * Names processes so that one can tell that another on the same machine has died, and need not wait
 * out its lease. A wrong guess would cost work, never rows: the token and the fence see to that.
 */
public final class ProcessIdentity {
  /** What two processes share if a process id means the same to both. */
  private static final String MACHINE = machine();

  public static final String SELF = MACHINE + "/" + ProcessHandle.current().pid();

  private ProcessIdentity() {}

  public static boolean isKnownDead(String process) {
    return process.startsWith(MACHINE + "/")
        && ProcessHandle.of(Long.parseLong(process.substring(MACHINE.length() + 1))).isEmpty();
  }

  private static String machine() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip()
          + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
    } catch (IOException notLinux) {
      return UUID.randomUUID().toString();
    }
  }
}
