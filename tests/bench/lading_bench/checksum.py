"""Counts and sums rows over all of their columns, whatever their order and their writer."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import duckdb
from pyiceberg.table import StaticTable

from lading_bench import BenchError

# Given the names of an output's columns, the SQL expressions that must equal the input's.
Values = Callable[[list[str]], str]


@dataclass(frozen=True)
class Checksum:
    rows: int
    total: int

    def __add__(self, other: "Checksum") -> "Checksum":
        return Checksum(self.rows + other.rows, self.total + other.total)


def connect() -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    return connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")


def event_values(columns: list[str]) -> str:
    meta, tags = _nested_columns(columns)
    return f"""
        id::BIGINT, epoch_us(ts::TIMESTAMPTZ), event, user_id, amount::DOUBLE, ok::BOOLEAN, url,
        {meta}region, {meta}agent, {meta}retries::BIGINT, {tags}
    """


def of_rows(rows: duckdb.DuckDBPyRelation, values: Values = event_values) -> Checksum:
    return of_values(rows, values(rows.columns))


def of_values(rows: duckdb.DuckDBPyRelation, values: str) -> Checksum:
    """values is a list of SQL expressions over the rows' columns."""
    [(count, total)] = rows.aggregate(f"count(*), coalesce(sum(hash({values})), 0)").fetchall()
    return Checksum(count, total)


def of_file(file: Path) -> Checksum:
    """Of a JSON Lines file."""
    with connect() as connection:
        return of_rows(connection.read_json(str(file)))


def of_table(folder: Path, values: Values = event_values) -> Checksum:
    """Of the current snapshot of the Iceberg table that lies there."""
    files = list(map(str, data_files(folder)))
    if not files:
        return Checksum(0, 0)
    with connect() as connection:
        return of_rows(
            connection.read_parquet(files, hive_partitioning=False, union_by_name=True), values
        )


def data_files(folder: Path) -> list[Path]:
    """The files in the current snapshot of the Iceberg table that lies there."""
    versions = list(folder.glob("metadata/*.metadata.json"))
    if not versions:
        raise BenchError(f"There is no Iceberg table in {folder}.")
    table = StaticTable.from_metadata(str(max(versions, key=lambda file: file.stat().st_mtime_ns)))
    return [Path(task.file.file_path.removeprefix("file:")) for task in table.scan().plan_files()]


def compare(found: Checksum, expected: Checksum) -> None:
    if found != expected:
        raise BenchError(f"The output has {found}, but the input has {expected}.")


def _nested_columns(columns: list[str]) -> tuple[str, str]:
    """The prefix of meta's fields, and the tags as text. CSV and dlt each flatten them."""
    if "meta_region" in columns:
        return "meta_", "tags"
    if "meta__region" in columns:
        return "meta__", "array_to_string(tags::JSON::TEXT[], '|')"
    return "meta.", "array_to_string(tags, '|')"
