package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.result.ResultIterable;
import org.jspecify.annotations.Nullable;

/** Runs queries whose rows come back as JSON objects, with their times in UTC. */
final class JsonRowQueries {
  private final LedgerDatabase database;

  JsonRowQueries(LedgerDatabase database) {
    this.database = database;
  }

  List<JsonNode> list(String sql, @Nullable Object... values) {
    return database.statements(handle -> query(handle, sql, values).map(StoredJson::parse).list());
  }

  static ResultIterable<String> query(Handle handle, String sql, @Nullable Object... values) {
    return handle
        .select("SELECT to_json(report) FROM (" + sql + ") report", values)
        .setFetchSize(1000)
        .mapTo(String.class);
  }
}
