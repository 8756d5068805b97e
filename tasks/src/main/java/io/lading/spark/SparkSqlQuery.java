package io.lading.spark;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** One SQL statement's result, as plain Java values: maps for structs, lists for arrays. */
public final class SparkSqlQuery {
  private final Dataset<Row> result;

  public SparkSqlQuery(SparkSession spark, String sql) {
    this.result = attempt(() -> spark.sql(sql));
  }

  public List<String> names() {
    return attempt(() -> List.of(result.columns()));
  }

  /** Hands over each row's values, until the consumer answers false. */
  public void scan(Predicate<List<@Nullable Object>> consumer) {
    attempt(
        () -> {
          Iterator<Row> rows = result.toLocalIterator();
          boolean wanted = true;
          while (wanted && rows.hasNext()) {
            Row row = rows.next();
            wanted =
                consumer.test(
                    IntStream.range(0, row.size()).mapToObj(i -> plain(row.get(i))).toList());
          }
          return wanted;
        });
  }

  private static <T> T attempt(Callable<T> work) {
    return SparkJobErrors.attempt("The query", work);
  }

  private static @Nullable Object plain(@Nullable Object value) {
    Map<Object, @Nullable Object> members = new LinkedHashMap<>();
    if (value instanceof Row struct) {
      String[] names = struct.schema().fieldNames();
      IntStream.range(0, names.length).forEach(i -> members.put(names[i], plain(struct.get(i))));
      return members;
    } else if (value instanceof scala.collection.Map<?, ?> map) {
      CollectionConverters.asJava(map).forEach((key, item) -> members.put(key, plain(item)));
      return members;
    } else if (value instanceof scala.collection.Seq<?> list) {
      return CollectionConverters.asJava(list).stream().map(SparkSqlQuery::plain).toList();
    }
    return value;
  }
}
