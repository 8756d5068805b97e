"""The ways of loading an input into something new. Each checks its output against the input."""

import os
from collections.abc import Mapping
from pathlib import Path

from lading_bench import checksum
from lading_bench.commands import Command, java, python, timed
from lading_bench.home import ingest
from lading_bench.inputs import Input
from lading_bench.results import Timing
from lading_bench.trial import Side, Trial

SMALL_HEAP = {"LADING_JAVA_OPTS": f"{os.environ.get('LADING_JAVA_OPTS', '')} -Xmx512m"}


def lading(
    trial: Trial,
    source: Input,
    name: str = "lading",
    command: Command | None = None,
    variables: Mapping[str, str] | None = None,
) -> Side:
    def run() -> Timing:
        trial.home.restore()
        timing = trial.home.time(command or ingest(source.folder), variables)
        checksum.compare(trial.home.checksum(source.values), source.checksum)
        trial.result.facts[f"{name} data files' bytes"] = _size(trial.home.data_files())
        return timing

    return Side(name, "lading", run)


def spark(trial: Trial, source: Input, way: str) -> Side:
    def run() -> Timing:
        output = trial.empty_folder("output")
        timing = timed(java("SparkLoad", way, source.format, source.folder, output), {})
        checksum.compare(checksum.of_table(output / "bench/events"), source.checksum)
        return timing

    return Side(f"spark-{way}", f"spark-{way}", run)


def dlt(trial: Trial, source: Input) -> Side:
    def run() -> Timing:
        output = trial.empty_folder("output")
        variables = {"DLT_DATA_DIR": str(output / "dlt")}
        timing = timed(python("peers.dlt_load", source.folder, output), variables)
        checksum.compare(checksum.of_table(output / "bench/events"), source.checksum)
        return timing

    return Side("dlt", "dlt", run)


def duckdb(trial: Trial, source: Input) -> Side:
    def run() -> Timing:
        output = trial.empty_folder("output")
        timing = timed(python("peers.duckdb_iceberg", source.format, source.folder, output), {})
        table = output / "bench/events"
        checksum.compare(checksum.of_table(table, source.values), source.checksum)
        trial.result.facts["duckdb data files' bytes"] = _size(checksum.data_files(table))
        return timing

    return Side("duckdb", "duckdb", run)


def serial_fetch(trial: Trial, source: Input, address: str, bucket: str) -> Side:
    def run() -> Timing:
        output = trial.empty_folder("output") / "events.json"
        timing = timed(python("peers.serial_fetch", address, bucket, output), {})
        checksum.compare(checksum.of_file(output), source.checksum)
        return timing

    return Side("serial-fetch", "serial-fetch", run)


def _size(files: list[Path]) -> int:
    return sum(file.stat().st_size for file in files)
