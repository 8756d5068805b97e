package io.lading.cli.inspect;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.RowPrinter;
import io.lading.runtime.StageServices;
import io.lading.spark.SparkSqlQuery;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "query",
    description = "Run Spark SQL over the catalog.",
    footer = {
      "  lading query \"select event, count(*) from demo.events group by 1\"",
      "  lading query \"select * from raw.bills.snapshots\" --format csv"
    })
public final class QueryCommand extends Subcommand {
  @Parameters(paramLabel = "SQL", description = "One statement.")
  private String sql;

  @Option(names = "--format", description = "table (the default), jsonl or csv.")
  private RowPrinter.OutputFormat format = RowPrinter.OutputFormat.TABLE;

  @Override
  public Integer call() {
    try (CommandResources resources = openForReading()) {
      StageServices services = resources.services();
      services
          .spark()
          .use(
              services.warehouse().sparkSettings(),
              spark -> {
                SparkSqlQuery query = new SparkSqlQuery(spark.session(), sql);
                RowPrinter printer = new RowPrinter(out(), format, query.names());
                query.scan(printer::print);
                return printer.finish();
              });
    }
    return ExitStatus.DONE;
  }
}
