"""DuckDB into one bare Parquet file: duckdb_copy json|csv|parquet SOURCE OUTPUT"""

import sys

import duckdb


def copy(file_format: str, source: str, output: str) -> None:
    duckdb.execute("SET autoinstall_known_extensions = false; SET preserve_insertion_order = false")
    duckdb.execute(
        f"COPY (FROM read_{file_format}($source)) TO $output (FORMAT parquet, COMPRESSION zstd)",
        {"source": f"{source}/*", "output": output},
    )


if __name__ == "__main__":
    copy(*sys.argv[1:])
