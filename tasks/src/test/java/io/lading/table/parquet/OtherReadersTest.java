package io.lading.table.parquet;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.SpareCores;
import io.lading.spark.SparkRuntime;
import io.lading.testing.PythonScript;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Spark, PyArrow and DuckDB read random tables, and filter them by their statistics. */
@Tag("slow")
class OtherReadersTest {
  private static final String READ =
      ComparableText.IN_PYTHON
          + """
          import sys, duckdb, pyarrow.parquet as pq
          for path in sys.argv[2:]:
              table = (pq.read_table(path, page_checksum_verification=True) if sys.argv[1] == "pyarrow"
                       else duckdb.read_parquet(path).to_arrow_table())
              for row in table.to_struct_array():
                  print(spell(row))
          """;

  /** Prints each filter that finds other rows in the file than in a copy with no statistics. */
  private static final String FILTER =
      """
      import sys, duckdb, pyarrow as pa, pyarrow.compute as pc, pyarrow.parquet as pq
      filters = 0
      for path in sys.argv[1:]:
          whole = pq.read_table(path)
          bare = path + ".bare"
          pq.write_table(whole, bare, write_statistics=False, use_dictionary=False)
          for name in whole.column_names:
              field = pc.field(name)
              arrow = [field.is_null(), field.is_valid()]
              sql = [f"{name} IS NULL", f"{name} IS NOT NULL"]
              for row in range(0, len(whole), 41):
                  value = whole[name][row]
                  arrow += [field == value, field <= value, field >= value, field != value]
                  duckdb.execute(f"SET VARIABLE v{name}{row} = (SELECT {name} FROM read_parquet($1) WHERE n = {row})", [bare])
                  sql += [f"{name} {test} getvariable('v{name}{row}')" for test in ("=", "<=", ">=", "<>")]
              for test in arrow:
                  if pq.read_table(path, columns=["n"], filters=test) != whole.filter(test).select(["n"]):
                      print("pyarrow", path, str(test)[:80])
              for test in sql:
                  found = [duckdb.read_parquet(file).filter(test).select("n").fetchall() for file in (path, bare)]
                  if found[0] != found[1]:
                      print("duckdb", path, test)
              filters += len(arrow) + len(sql)
      print(filters > 1000)
      """;

  @TempDir Path folder;

  private Path written(RandomTable table, int seed) throws IOException {
    Path file = folder.resolve(seed + ".parquet");
    table.write(file, SpareCores.NONE);
    return file;
  }

  @ParameterizedTest
  @ValueSource(strings = {"pyarrow", "duckdb"})
  void pythonsReadersFindTheSameValues(String reader) throws IOException {
    List<String> arguments = new ArrayList<>(List.of(reader));
    List<String> expected = new ArrayList<>();
    for (int seed = 0; seed < 24; seed++) {
      RandomTable table = new RandomTable(seed, seed < 4);
      arguments.add(written(table, seed).toString());
      table.rows.forEach(row -> expected.add(ComparableText.of(row)));
    }

    assertThat(PythonScript.run(READ, arguments.toArray(String[]::new))).isEqualTo(expected);
  }

  @Test
  void pythonsFiltersMissNoRow() throws IOException {
    String[] files = new String[3];
    for (int seed = 0; seed < files.length; seed++) {
      files[seed] = written(new RandomTable(seed, true), seed).toString();
    }

    assertThat(PythonScript.run(FILTER, files)).containsExactly("True");
  }

  @Test
  void sparkFindsTheSameValuesAndItsFiltersMissNoRow() throws IOException {
    try (SparkRuntime runtime = new SparkRuntime()) {
      SparkSession spark = runtime.session(Map.of("spark.sql.datetime.java8API.enabled", "true"));
      for (int seed = 0; seed < 12; seed++) {
        RandomTable table = new RandomTable(seed, seed < 2);
        Dataset<Row> file = spark.read().parquet(written(table, seed).toString());
        List<Row> rows = file.collectAsList();

        assertThat(rows.stream().map(ComparableText::of).toList())
            .as("seed %s", seed)
            .isEqualTo(table.rows.stream().map(ComparableText::of).toList());
        if (seed < 2) {
          checkFilters(file, spark.createDataFrame(rows, file.schema()), rows);
        }
      }
    }
  }

  /** A float, a double, a text and a long decimal. Spark skips single pages by their index. */
  private static void checkFilters(Dataset<Row> file, Dataset<Row> inMemory, List<Row> rows) {
    for (String name : List.of("c3", "c4", "c5", "c13")) {
      List<Column> filters = new ArrayList<>(List.of(col(name).isNull()));
      for (int row = 0; row < rows.size(); row += 60) {
        Column value = lit(rows.get(row).getAs(name));
        filters.addAll(
            List.of(col(name).equalTo(value), col(name).leq(value), col(name).geq(value)));
      }
      for (Column filter : filters) {
        assertThat(file.filter(filter).select("n").collectAsList())
            .as("%s", filter)
            .isEqualTo(inMemory.filter(filter).select("n").collectAsList());
      }
    }
  }
}
