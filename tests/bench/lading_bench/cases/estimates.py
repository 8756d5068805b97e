"""What `lading estimate` says of each input, against a real load of it."""

import json
import sys
from collections.abc import Callable

from lading_bench import datasets
from lading_bench.cases.loading import FILES, ROWS
from lading_bench.commands import lading
from lading_bench.home import ingest
from lading_bench.inputs import Input
from lading_bench.results import Timing
from lading_bench.trial import Trial

INPUTS: dict[str, Callable[[Trial], Input]] = {
    "huge": lambda trial: trial.large_files(4 * FILES, ROWS),
    "large": lambda trial: trial.large_files(FILES, ROWS),
    "bill": lambda trial: trial.large_files(4, 125_000, "csv", dataset=datasets.BILL),
    "small": lambda trial: trial.small_files(5000),
    "gzip": lambda trial: trial.large_files(FILES, ROWS, "json.gz"),
    "parquet": lambda trial: trial.large_files(FILES, ROWS, "parquet"),
    "nested": lambda trial: trial.large_files(FILES, 100_000, dataset=datasets.AUDIT),
    "wide": lambda trial: trial.large_files(4, 5000, "csv", dataset=datasets.WIDE),
}


def measure(trial: Trial) -> None:
    for name, generate in INPUTS.items():
        source = generate(trial)
        for _ in range(trial.repeats):
            _compare(trial, name, source)


def _compare(trial: Trial, name: str, source: Input) -> None:
    home, result = trial.home, trial.result
    home.restore()
    estimate = json.loads(home.run(lading("estimate", source.folder, "--json")))
    timing = home.time(ingest(source.folder))
    result.timings.setdefault(name, []).append(timing)
    result.timings.setdefault(f"{name}-estimated", []).append(Timing(estimate["load_seconds"]))
    if (estimate["files"], estimate["bytes"]) != (source.files, source.size):
        result.faults.append(f"The estimate of {name} has other files or bytes than the input.")
    size = sum(file.stat().st_size for file in home.data_files())
    for figure, real in (("rows", source.checksum.rows), ("table_bytes", size)):
        fact = f"{name}: worst error of {figure} in thousandths"
        error = round(1000 * (estimate[figure] / real - 1))
        result.facts[fact] = max(error, result.facts.get(fact, 0), key=abs)
    print(
        f"{name}: {timing.seconds:.1f} s, estimated {estimate['load_seconds']} s", file=sys.stderr
    )
