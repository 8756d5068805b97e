package io.lading.load;

import io.lading.format.ReadHints;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.MissingColumnCheck;
import java.util.Map;

/** What a table's published columns tell the reading of a file. It serves many files. */
public record TableKnowledge(
    ColumnRules rules, TableColumns table, ReadHints hints, MissingColumnCheck missingColumns) {
  public static TableKnowledge of(ColumnRules rules, TableColumns table) {
    return new TableKnowledge(
        rules,
        table,
        new ReadHints(rules.known(table), Map.of()),
        new MissingColumnCheck(rules.names(), table));
  }
}
