package io.lading.ledger.db;

import org.jdbi.v3.core.statement.ParsedSql;
import org.jdbi.v3.core.statement.SqlParser;
import org.jdbi.v3.core.statement.StatementContext;

/**
 * Finds the parameters of a statement: {@code ?} and {@code :name}, outside quotes and comments.
 * Jdbi's own parser gives the same, but takes a tenth of a short command's time.
 */
final class SqlParameterParser implements SqlParser {
  @Override
  public ParsedSql parse(String sql, StatementContext context) {
    char[] text = (sql + '\n').toCharArray();
    ParsedSql.Builder parsed = ParsedSql.builder();
    int copied = 0;
    int at = 0;
    while (at < sql.length()) {
      char c = text[at++];
      if (c == '\'' || c == '"') {
        at = after(sql, String.valueOf(c), at);
      } else if (c == '-' && text[at] == '-') {
        at = after(sql, "\n", at);
      } else if ((c == ':' || c == '?') && text[at] == c) {
        at++;
      } else if (c == '?') {
        parsed.append(sql.substring(copied, at - 1)).appendPositionalParameter();
        copied = at;
      } else if (c == ':' && Character.isJavaIdentifierStart(text[at])) {
        int name = at;
        while (Character.isJavaIdentifierPart(text[at])) {
          at++;
        }
        parsed
            .append(sql.substring(copied, name - 1))
            .appendNamedParameter(sql.substring(name, at));
        copied = at;
      }
    }
    return parsed.append(sql.substring(copied)).build();
  }

  private static int after(String sql, String closer, int from) {
    int found = sql.indexOf(closer, from);
    return found < 0 ? sql.length() : found + 1;
  }

  @Override
  public String nameParameter(String name, StatementContext context) {
    return ":" + name;
  }
}
