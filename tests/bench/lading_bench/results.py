"""What a case measured, and its JSON file."""

import json
import statistics
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from lading_bench import TARGET

FULL_RUNS = TARGET / "results"
TRIALS = TARGET / "trials"


@dataclass(frozen=True)
class Timing:
    """CPU time and memory leave out the servers, PostgreSQL among them. A latency has neither."""

    seconds: float
    cpu_seconds: float = 0
    peak_rss_mb: float = 0


@dataclass
class Result:
    case: str
    scale: float
    commit: str
    hardware: str
    started_at: str
    timings: dict[str, list[Timing]] = field(default_factory=dict)
    facts: dict[str, int] = field(default_factory=dict)
    # Unlike a missed target, each of these makes the benchmark fail.
    faults: list[str] = field(default_factory=list)

    def median(self, side: str) -> Timing:
        runs = self.timings[side]
        return Timing(
            statistics.median(run.seconds for run in runs),
            statistics.median(run.cpu_seconds for run in runs),
            statistics.median(run.peak_rss_mb for run in runs),
        )

    def save(self, folder: Path) -> None:
        (folder / f"{self.case}.json").write_text(json.dumps(asdict(self), indent=2) + "\n")

    @classmethod
    def read(cls, file: Path) -> Self:
        saved = json.loads(file.read_text())
        timings = {side: [Timing(**run) for run in runs] for side, runs in saved["timings"].items()}
        return cls(**saved | {"timings": timings})
