package io.lading.ledger.db;

import static org.assertj.core.api.Assertions.assertThat;

import org.jdbi.v3.core.statement.ColonPrefixSqlParser;
import org.jdbi.v3.core.statement.ParsedSql;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqlParameterParserTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT 1",
        "SELECT ?, a - ? FROM t WHERE b=?",
        "SELECT :a::text, (:b_2), version::integer, :a",
        "SELECT 'it''s :no ?', \"a:b?\", :yes -- it's :no\nFROM t WHERE c = :also",
        "SELECT j ?? 'key', to_char(at, 'HH24:MI') FROM t LIMIT :n"
      })
  void itFindsWhatJdbisParserFinds(String sql) {
    ParsedSql expected = new ColonPrefixSqlParser().parse(sql, null);

    ParsedSql found = new SqlParameterParser().parse(sql, null);

    assertThat(found.getSql()).isEqualTo(expected.getSql());
    assertThat(found.getParameters()).isEqualTo(expected.getParameters());
  }
}
