"""Generates folders of events, and keeps them for the next run."""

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
from lading_bench.checksum import Checksum

Kind = Literal["json", "json.gz", "csv", "parquet"]

EVENTS = Path(__file__).with_name("events.sql").read_text()
# DuckDB's hash, which both the events and their checksum use, may change with its version.
EDITION = f"{zlib.crc32((EVENTS + duckdb.__version__).encode()):08x}"
ISO_TIME = "strftime(ts::TIMESTAMP, '%Y-%m-%dT%H:%M:%SZ') AS ts"
AS_JSON = f"SELECT * REPLACE ({ISO_TIME}) FROM events"
AS_CSV = f"""
    SELECT id, {ISO_TIME}, event, user_id, amount, ok, url, meta.region AS meta_region,
           meta.agent AS meta_agent, meta.retries AS meta_retries,
           array_to_string(tags, '|') AS tags
    FROM events
"""


@dataclass(frozen=True)
class Input:
    folder: Path
    kind: Kind
    files: int
    size: int
    checksum: Checksum

    @property
    def format(self) -> str:
        return self.kind.removesuffix(".gz")


def events(cache: Path, kind: Kind, files: int, rows: int) -> Input:
    """So many files, of so many rows each. Equal totals give the same rows in every kind."""
    folder = cache / EDITION / f"{files}x{rows}-{kind.replace('.', '-')}"
    manifest = folder.with_suffix(".manifest")
    if not manifest.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        manifest.write_text(json.dumps(asdict(_generate(folder, kind, files, rows))))
    size = sum(file.stat().st_size for file in folder.iterdir())
    return Input(folder, kind, files, size, Checksum(**json.loads(manifest.read_text())))


def _generate(folder: Path, kind: Kind, files: int, rows: int) -> Checksum:
    paths = [folder / f"f{number:06}.{kind}" for number in range(files)]
    with checksum.connect() as connection:
        connection.execute(f"CREATE TABLE events AS {EVENTS}", {"count": files * rows})
        if kind == "parquet":
            for number, path in enumerate(paths):
                part = connection.table("events").filter(f"id // {rows} = {number}")
                part.write_parquet(str(path))
        else:
            whole = folder / "whole"
            query, text_format = (AS_CSV, "csv") if kind == "csv" else (AS_JSON, "json")
            connection.execute(f"COPY ({query}) TO ? (FORMAT {text_format})", [str(whole)])
            _split(whole, kind, paths, rows)
            whole.unlink()
        return checksum.of_rows(connection.table("events"))


def _split(whole: Path, kind: Kind, paths: list[Path], rows: int) -> None:
    with whole.open("rb") as lines:
        header = lines.readline() if kind == "csv" else b""
        for path in paths:
            content = header + b"".join(islice(lines, rows))
            path.write_bytes(gzip.compress(content, 6) if kind == "json.gz" else content)
