package io.lading.ledger.access;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.ShellWord;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;

/** Stores the tenants and their allow lists. */
public final class TenantStore {
  /**
   * One tenant.
   *
   * @param allowed the values of each list, by its name. Empty for the default tenant until a
   *     server has started.
   */
  public record Tenant(String name, Optional<Map<String, List<String>>> allowed) {}

  private final LedgerDatabase database;

  public TenantStore(LedgerDatabase database) {
    this.database = database;
  }

  /** In the order of their names. */
  public List<Tenant> all() {
    return database.statements(TenantStore::all);
  }

  /** Throws a {@link SpecException} if there is none of that name. */
  public Tenant named(String name) {
    return all().stream()
        .filter(tenant -> tenant.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new SpecException(
                    "There is no tenant named %1$s. To create it: lading tenant set %1$s"
                        .formatted(ShellWord.of(name))));
  }

  /**
   * Creates the tenant if it is new, and replaces these of its lists.
   *
   * @param check sees all tenants, while nobody else can change one
   */
  public void put(String name, Map<String, List<String>> lists, Consumer<List<Tenant>> check) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    lists.forEach((list, values) -> values.forEach(json.putArray(list)::add));
    database.transaction(
        handle -> {
          handle.execute("SELECT pg_advisory_xact_lock(hashtext('lading tenants'))");
          check.accept(all(handle));
          return handle.execute(
              """
          INSERT INTO tenants AS t (name, allowed) VALUES (?, CAST(? AS jsonb))
          ON CONFLICT (name) DO UPDATE SET allowed = coalesce(t.allowed, '{}') || excluded.allowed
          """,
              name,
              json.toString());
        });
  }

  private static List<Tenant> all(Handle handle) {
    return handle
        .select("SELECT name, allowed FROM tenants ORDER BY name")
        .map(
            (row, context) ->
                new Tenant(
                    row.getString(1),
                    Optional.ofNullable(row.getString(2)).map(TenantStore::lists)))
        .list();
  }

  private static Map<String, List<String>> lists(String json) {
    Map<String, List<String>> lists = new TreeMap<>();
    StoredJson.parse(json)
        .forEachEntry((list, values) -> lists.put(list, StoredJson.texts(values)));
    return lists;
  }
}
