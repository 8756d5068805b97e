"""One case being measured: its inputs, its folders, and its sides run in turn."""

import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from lading_bench import BenchError, inputs
from lading_bench.datasets import EVENTS, Dataset
from lading_bench.home import Home
from lading_bench.inputs import Input, Kind
from lading_bench.results import Result, Timing

PROGRAMS = ("lading", "spark-stream", "spark-batch", "dlt", "duckdb", "serial-fetch")


@dataclass(frozen=True)
class Side:
    """run prepares, times one process, and checks what it did."""

    name: str
    program: str
    run: Callable[[], Timing]


@dataclass(frozen=True)
class Trial:
    result: Result
    home: Home
    cache: Path
    work: Path
    results: Path
    programs: list[str]
    repeats: int

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.result.scale))

    def small_files(self, files: int, rows: int = 40, times: int = 1, kind: Kind = "json") -> Input:
        """The scale applies to the number of files."""
        return inputs.generated(self.cache, EVENTS, kind, self.scaled(files) * times, rows)

    def large_files(
        self, files: int, rows: int, kind: Kind = "json", times: int = 1, dataset: Dataset = EVENTS
    ) -> Input:
        """The scale applies to the rows in each."""
        return inputs.generated(self.cache, dataset, kind, files, self.scaled(rows) * times)

    def describe(self, source: Input) -> None:
        self.result.facts |= {
            "files": source.files,
            "rows": source.checksum.rows,
            "bytes": source.size,
        }

    def empty_folder(self, name: str) -> Path:
        folder = self.work / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        return folder

    def in_turn(self, *sides: Side) -> None:
        chosen = [side for side in sides if side.program in self.programs]
        for _ in range(self.repeats):
            for side in chosen:
                try:
                    timing = side.run()
                except BenchError as failure:
                    raise BenchError(f"{side.name}: {failure}") from failure
                self.result.timings.setdefault(side.name, []).append(timing)
                print(
                    f"{self.result.case}, {side.name}: {timing.seconds:.2f} s, "
                    f"{timing.cpu_seconds:.1f} s of CPU, {timing.peak_rss_mb:.0f} MB",
                    file=sys.stderr,
                )
