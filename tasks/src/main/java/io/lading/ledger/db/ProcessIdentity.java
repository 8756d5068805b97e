package io.lading.ledger.db;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * Identifies processes, so that one can see that another on the same machine has died without
 * waiting for its lease to expire. A wrong guess repeats work but never harms rows, because the
 * claim's token and the commit fence still apply.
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
