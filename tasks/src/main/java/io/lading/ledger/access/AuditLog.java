package io.lading.ledger.access;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.SpecException;
import io.lading.ledger.db.LedgerDatabase;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/** Records who changed what. Lading never deletes the entry of a change that may have happened. */
public final class AuditLog {
  private final LedgerDatabase database;

  public AuditLog(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * The same as {@link #record}, for a change that is one transaction. If it is refused, it leaves
   * no entry.
   */
  public <T> T recordUnlessRefused(Actor actor, AuditEntry entry, Supplier<T> change) {
    UUID key = begin(actor, entry);
    T result;
    try {
      result = change.get();
    } catch (SpecException refused) {
      execute("DELETE FROM audit_log WHERE entry_key = ?", key);
      throw refused;
    }
    complete(key, Map.of());
    return result;
  }

  /**
   * Writes the entry, makes the change, and marks the entry as completed.
   *
   * @param outcome further details, from the change's result
   */
  public <T> T record(
      Actor actor, AuditEntry entry, Supplier<T> change, Function<T, Map<String, ?>> outcome) {
    UUID key = begin(actor, entry);
    T result = change.get();
    complete(key, outcome.apply(result));
    return result;
  }

  private UUID begin(Actor actor, AuditEntry entry) {
    UUID key = UUID.randomUUID();
    execute(
        """
        INSERT INTO audit_log (entry_key, actor, channel, tenant, ingestion, action, details)
        VALUES (?, ?, ?, ?, nullif(?, ''), ?, CAST(? AS jsonb)) ON CONFLICT DO NOTHING
        """,
        key,
        actor.name(),
        actor.channel(),
        entry.tenant(),
        entry.ingestion().orElse(""),
        entry.action(),
        json(entry.details()));
    return key;
  }

  private void complete(UUID key, Map<String, ?> outcome) {
    execute(
        "UPDATE audit_log SET completed = true, details = details || CAST(? AS jsonb) WHERE entry_key = ?",
        json(outcome),
        key);
  }

  private void execute(String sql, Object... values) {
    database.statements(handle -> handle.execute(sql, values));
  }

  private static String json(Map<String, ?> details) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    details.forEach((name, value) -> put(json, name, value));
    return json.toString();
  }

  private static void put(ObjectNode json, String name, Object value) {
    if (value instanceof Optional<?> optional) {
      optional.ifPresent(present -> put(json, name, present));
    } else if (value instanceof Number number) {
      json.put(name, number.longValue());
    } else if (value instanceof Collection<?> items) {
      ArrayNode array = json.putArray(name);
      items.forEach(item -> array.add(LedgerDatabase.escapeNul(item.toString())));
    } else {
      json.put(name, LedgerDatabase.escapeNul(value.toString()));
    }
  }
}
