package io.lading.cli.inspect;

import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.RowPrinter;
import io.lading.spec.table.TableSpec;
import io.lading.table.read.TableRowReader;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Types.NestedField;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Show a table's schema and rows, without starting Spark.",
    footer = {"  lading show raw.bills", "  lading show raw.bills --all --format jsonl"})
public final class ShowCommand extends Subcommand {
  private static final int FIRST_ROWS = 20;

  @Parameters(paramLabel = "NS.TABLE", description = "The table.")
  private String name;

  @Option(names = "--all", description = "Every row, not just the first 20.")
  private boolean all;

  @Option(names = "--format", description = "table (the default), jsonl or csv.")
  private RowPrinter.OutputFormat format = RowPrinter.OutputFormat.TABLE;

  @Override
  public Integer call() {
    try {
      TableSpec.checkName(name);
    } catch (IllegalArgumentException e) {
      throw new SpecException("Invalid table '%s': %s.".formatted(name, e.getMessage()));
    }
    try (CommandResources resources = openForReading()) {
      Table table =
          resources
              .services()
              .warehouse()
              .find(name)
              .orElseThrow(
                  () ->
                      new SpecException(
                          "There is no table %s. See: %s status".formatted(name, program())));
      List<NestedField> columns = table.schema().columns();
      if (format == RowPrinter.OutputFormat.TABLE) {
        RowPrinter.printSchema(out(), columns);
      }
      RowPrinter printer =
          new RowPrinter(out(), format, columns.stream().map(NestedField::name).toList());
      AtomicLong seen = new AtomicLong();
      TableRowReader.scan(
          table, row -> (seen.incrementAndGet() <= FIRST_ROWS || all) && printer.print(row));
      long shown = printer.finish();
      out().flush();
      if (seen.get() > shown) {
        err().printf("These are the first %s rows. Add --all for the rest.%n", shown);
      }
    }
    return ExitStatus.DONE;
  }
}
