package io.lading.ledger.access;

import io.lading.settings.Settings;

/**
 * Who makes a change, for the audit log.
 *
 * @param channel {@code cli} or {@code api}
 */
public record Actor(String name, String channel) {
  /** The account that runs this process, and the name that LADING_ACTOR adds to it. */
  public static Actor ofCommand(Settings settings) {
    String account = System.getProperty("user.name");
    return new Actor(
        settings.get("LADING_ACTOR").map(name -> name + " as " + account).orElse(account), "cli");
  }

  public static Actor ofToken(String name) {
    return new Actor(name, "api");
  }
}
