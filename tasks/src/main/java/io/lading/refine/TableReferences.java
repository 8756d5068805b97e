package io.lading.refine;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.Trees;
import org.apache.spark.sql.catalyst.parser.SqlBaseParser;
import org.apache.spark.sql.execution.SparkSqlParser;

/** The places where a query's text names one table, as Spark's own grammar finds them. */
final class TableReferences {
  private final String query;
  private final List<String> name;
  private final List<SqlBaseParser.TableNameContext> tables;

  /** Such as the {@code raw.events} of {@code raw.events.id}. */
  private final List<ParserRuleContext> qualifiers;

  /**
   * @param tableName with its catalog
   */
  TableReferences(String query, String tableName) {
    this.query = query;
    this.name = List.of(tableName.split("\\.", -1));
    ParseTree tree = new SparkSqlParser().parse(query, SqlBaseParser::singleStatement);
    this.tables =
        nodes(tree, SqlBaseParser.TableNameContext.class)
            .filter(table -> table.temporalClause() == null && isTable(table.identifierReference()))
            .toList();
    this.qualifiers =
        nodes(tree, SqlBaseParser.DereferenceContext.class)
            .<ParserRuleContext>map(field -> field.base)
            .filter(this::isTable)
            .toList();
  }

  private static <T> Stream<T> nodes(ParseTree tree, Class<T> kind) {
    return Trees.getDescendants(tree).stream().filter(kind::isInstance).map(kind::cast);
  }

  private boolean isTable(ParserRuleContext node) {
    List<String> written = List.of(node.getText().replace("`", "").split("\\.", -1));
    return written.equals(name) || written.equals(name.subList(1, name.size()));
  }

  boolean exist() {
    return !tables.isEmpty();
  }

  String quotedName() {
    return "`" + String.join("`.`", name) + "`";
  }

  /** The query with a view in each of those places, which goes by the table's name. */
  String replacedBy(String view) {
    String alias = "`" + name.get(name.size() - 1) + "`";
    Map<ParserRuleContext, String> edits =
        new TreeMap<>(Comparator.comparingInt(node -> -node.start.getStartIndex()));
    tables.forEach(
        table ->
            edits.put(
                table.identifierReference(),
                table.stop.equals(table.identifierReference().stop)
                    ? view + " AS " + alias
                    : view));
    qualifiers.stream().filter(unused -> exist()).forEach(qualifier -> edits.put(qualifier, alias));
    StringBuilder text = new StringBuilder(query);
    edits.forEach(
        (node, replacement) ->
            text.replace(
                query.offsetByCodePoints(0, node.start.getStartIndex()),
                query.offsetByCodePoints(0, node.stop.getStopIndex() + 1),
                replacement));
    return text.toString();
  }
}
