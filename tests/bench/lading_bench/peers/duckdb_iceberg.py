"""DuckDB writes Parquet, and PyIceberg commits it: duckdb_iceberg json|csv|parquet SOURCE OUTPUT"""

import sys
from pathlib import Path

import duckdb
import pyarrow.parquet
from pyiceberg.catalog.sql import SqlCatalog


def load(file_format: str, source: str, output: str) -> None:
    data_file = Path(output, "bench/events/data/events.parquet")
    data_file.parent.mkdir(parents=True)
    duckdb.execute("SET autoinstall_known_extensions = false; SET preserve_insertion_order = false")
    duckdb.execute(
        f"COPY (FROM read_{file_format}($source, filename = true)) TO $output"
        " (FORMAT parquet, COMPRESSION zstd)",
        {"source": f"{source}/*", "output": str(data_file)},
    )
    catalog = SqlCatalog(
        "bench", uri=f"sqlite:///{output}/catalog.db", warehouse=f"file://{output}"
    )
    catalog.create_namespace("bench")
    table = catalog.create_table("bench.events", pyarrow.parquet.read_schema(data_file))
    table.add_files([str(data_file)])


if __name__ == "__main__":
    load(*sys.argv[1:])
