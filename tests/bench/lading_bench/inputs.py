"""Generates folders of files, and keeps them for the next run."""

import gzip
import json
import shutil
import zlib
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from typing import Literal

import duckdb

from lading_bench import checksum
from lading_bench.checksum import Checksum, Values
from lading_bench.datasets import Dataset

Kind = Literal["json", "json.gz", "csv", "parquet"]


@dataclass(frozen=True)
class Input:
    folder: Path
    kind: Kind
    files: int
    size: int
    checksum: Checksum
    values: Values

    @property
    def format(self) -> str:
        return self.kind.removesuffix(".gz")


def generated(cache: Path, dataset: Dataset, kind: Kind, files: int, rows: int) -> Input:
    """So many files, of so many rows each. Equal totals give the same rows in every kind."""
    # DuckDB's hash, which both the rows and their checksum use, may change with its version.
    edition = f"{dataset.name}-{zlib.crc32((dataset.query + duckdb.__version__).encode()):08x}"
    folder = cache / edition / f"{files}x{rows}-{kind.replace('.', '-')}"
    manifest = folder.with_suffix(".manifest")
    if not manifest.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        manifest.write_text(json.dumps(asdict(_generate(folder, dataset, kind, files, rows))))
    size = sum(file.stat().st_size for file in folder.iterdir())
    return Input(
        folder, kind, files, size, Checksum(**json.loads(manifest.read_text())), dataset.values
    )


def _generate(folder: Path, dataset: Dataset, kind: Kind, files: int, rows: int) -> Checksum:
    paths = [folder / f"f{number:06}.{kind}" for number in range(files)]
    with checksum.connect() as connection:
        connection.execute(f"CREATE TABLE rows AS {dataset.query}", {"count": files * rows})
        if kind == "parquet":
            for number, path in enumerate(paths):
                part = connection.table("rows").filter(f"id // {rows} = {number}")
                part.write_parquet(str(path))
        else:
            whole = folder / "whole"
            connection.execute(_copy(dataset, kind), [str(whole)])
            _split(whole, kind, paths, rows)
            whole.unlink()
        return checksum.of_rows(connection.table("rows"), dataset.values)


def _copy(dataset: Dataset, kind: Kind) -> str:
    if kind == "csv":
        return f"COPY ({dataset.as_csv}) TO ? (FORMAT csv)"
    return f"COPY ({dataset.as_json}) TO ? (FORMAT csv, HEADER false, QUOTE '', ESCAPE '')"


def _split(whole: Path, kind: Kind, paths: list[Path], rows: int) -> None:
    with whole.open("rb") as lines:
        header = lines.readline() if kind == "csv" else b""
        for path in paths:
            content = header + b"".join(islice(lines, rows))
            path.write_bytes(gzip.compress(content, 6) if kind == "json.gz" else content)
