"""Measures the chosen cases, saves each result as it comes, and prints their table."""

import argparse
import shutil
import sys
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path

from lading_bench import TARGET, BenchError, machine, tables
from lading_bench.cases import CASES
from lading_bench.home import Home
from lading_bench.results import FULL_RUNS, TRIALS, Result
from lading_bench.trial import PROGRAMS, Trial


def main() -> int:
    options = _options()
    full = options.scale == 1 and options.repeats >= 3 and set(options.sides) == set(PROGRAMS)
    folder, work = FULL_RUNS if full else TRIALS, TARGET / "work"
    folder.mkdir(parents=True, exist_ok=True)
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    home = Home(work)
    home.initialise()
    commit, hardware = machine.commit(), machine.hardware()
    measured = []
    for case in CASES:
        if case.name not in options.cases:
            continue
        now = datetime.now(UTC).isoformat(timespec="seconds")
        result = Result(case.name, options.scale, commit, hardware, now)
        cache = options.data.resolve()
        try:
            case.measure(Trial(result, home, cache, work, folder, options.sides, options.repeats))
        except BenchError as failure:
            result.faults.append(str(failure))
        result.save(folder)
        measured.append((case, result))
        for fault in result.faults:
            print(f"error: {case.name}: {fault}", file=sys.stderr)
    shutil.rmtree(work)
    print(tables.markdown(measured))
    print(f"The results are in {folder}.", file=sys.stderr)
    return 1 if any(result.faults for _, result in measured) else 0


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--cases", type=_some_of([case.name for case in CASES]), default="")
    parser.add_argument("--sides", type=_some_of(PROGRAMS), default="")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1)
    options = parser.parse_args()
    if options.repeats < 1 or options.scale <= 0:
        parser.error("REPEATS and SCALE must be above 0.")
    if "lading" not in options.sides:
        parser.error("SIDES must include lading.")
    return options


def _some_of(names: Sequence[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        chosen = text.split(",") if text else list(names)
        if unknown := [name for name in chosen if name not in names]:
            raise argparse.ArgumentTypeError(f"{unknown[0]} is not one of {', '.join(names)}")
        return chosen

    return parse


if __name__ == "__main__":
    sys.exit(main())
