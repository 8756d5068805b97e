"""A watcher that is given one file at a time, and the wait until each is in the table."""

import json
import random
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lading_bench import BenchError
from lading_bench.commands import java_program, lading
from lading_bench.home import TABLE, ingest
from lading_bench.results import Timing
from lading_bench.trial import Trial

ROWS = 40
TENTHS = 10


def delay(trial: Trial) -> None:
    """With the default settings, and files that come at any point of a round."""
    with _watcher(trial) as (_, load):
        pauses, timings = random.Random(0), trial.result.timings.setdefault("lading", [])
        for _ in range(trial.scaled(30)):
            time.sleep(pauses.uniform(0, 2))
            timings.append(Timing(load()))


def commits(trial: Trial) -> None:
    """With no wait between rounds, so that the time is the run's and the tidying's."""
    each = trial.scaled(1000 // TENTHS)
    with _watcher(trial, "--interval=10ms", "--settle=0s") as (pid, load):
        for tenth in range(1, TENTHS + 1):
            mean = sum(load() for _ in range(each)) / each
            trial.result.timings[f"tenth-{tenth}"] = [Timing(mean, 0, _resident_mb(pid))]
            trial.result.facts[f"live heap in MB after {tenth * each}"] = _live_heap_mb(pid)
    count = "select (select count(*) from {0}.files) f, (select count(*) from {0}.snapshots) s"
    kept = json.loads(trial.home.run(lading("query", count.format(TABLE), "--format=jsonl")))
    trial.result.facts |= {"data files": kept["f"], "snapshots": kept["s"]}


@contextmanager
def _watcher(trial: Trial, *options: str) -> Iterator[tuple[int, Callable[[], float]]]:
    """Gives its process id, and a function that lands a file and says how long it waited."""
    trial.home.restore()
    source, files = trial.empty_folder("watched"), 0

    def load() -> float:
        nonlocal files
        rows = (json.dumps({"id": files * ROWS + n, "event": f"e{n}"}) for n in range(ROWS))
        (source / "upload.part").write_text("\n".join(rows))
        (source / "upload.part").rename(source / f"{files}.json")
        files, began = files + 1, time.monotonic()
        line = process.stdout.readline() if process.stdout else ""
        if not line or json.loads(line)["records_ingested"] != ROWS:
            raise BenchError(f"The run for file {files} printed: {line}")
        return time.monotonic() - began

    command = [*ingest(source), "--watch", "--json", *options]
    with trial.home.started(command) as process:
        load()
        yield process.pid, load
    if f"{files * ROWS:,} rows" not in trial.home.run(lading("verify", TABLE)):
        raise BenchError("The table does not have each file's rows.")


def _resident_mb(pid: int) -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024


def _live_heap_mb(pid: int) -> int:
    """The histogram comes after a full collection."""
    jcmd = re.sub("java$", "jcmd", java_program())
    histogram = subprocess.check_output([jcmd, str(pid), "GC.class_histogram"], text=True)
    return round(int(histogram.split()[-1]) / 2**20)
