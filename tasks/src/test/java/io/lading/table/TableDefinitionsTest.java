package io.lading.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.schema.TableColumns;
import io.lading.testing.FaultProxy;
import io.lading.testing.RestCatalog;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.iceberg.Schema;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.types.Types;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which partition specs a table keeps. */
@Tag("slow")
class TableDefinitionsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private void load(long n) {
    lake.numbers(n + ".json", n);
    lake.load();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTableThatIsPartitionedFromTheStartHasOneSpec(boolean rest) {
    if (rest) {
      RestCatalog.serve(lake);
    }
    lake.set("table.partition_by=n");

    load(1);
    load(2);

    assertThat(lake.table().specs().values()).singleElement().matches(spec -> spec.isPartitioned());
    lake.assertHolds(1, 2);
  }

  @Test
  void theFirstSpecStaysWhileAnySnapshotHasItsFiles() {
    load(1);
    lake.set("table.partition_by=n");
    lake.numbers("1.json", 2);
    lake.load();
    load(3);

    TableDefinitions.removeUnusedFirstSpec(lake.table());

    assertThat(lake.table().specs()).hasSize(2);
    assertThat(lake.history()).containsExactly(List.of(1L), List.of(2L), List.of(2L, 3L));
  }

  @Test
  void somebodyElsesTableKeepsItsFirstSpec() {
    Schema theirs =
        new Schema(
            Types.NestedField.optional(1, "n", Types.LongType.get()),
            TableColumns.ours(TableColumns.SOURCE_FILE, 2));
    lake.services().warehouse().findOrCreate(TestLake.NAME, theirs);
    lake.set("table.partition_by=n");

    load(1);

    assertThat(lake.table().specs()).hasSize(2);
  }

  @Test
  void aCatalogThatCannotRemoveASpecStillTakesTheRows() throws IOException {
    try (FaultProxy proxy = new FaultProxy(RestCatalog.PORT)) {
      RestCatalog.serve(lake);
      lake.environment.put("LADING_CATALOG_URI", proxy.url());
      AtomicInteger left = proxy.next(9, "remove-partition-specs", RestCatalog.error("POST", 400));
      lake.set("table.partition_by=n");

      load(1);

      assertThat(left).hasValue(8);
      lake.assertHolds(1);
    }
  }

  @Test
  void noCommitDropsAColumnOfAFormerSpec() {
    lake.set("table.partition_by=n");
    load(1);
    lake.table().updateSpec().removeField("n").commit();
    TableMetadata table = TableDefinitions.metadata(lake.table());
    TableChange change =
        TableChange.plain(
            TableDefinitions.columns(table), TableColumns.initial(), List.of(), Set.of());

    assertThatThrownBy(() -> TableDefinitions.evolve(table, change))
        .hasMessageContaining("Cannot replace the column n");
  }
}
