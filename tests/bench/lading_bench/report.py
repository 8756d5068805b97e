"""Prints the table of the saved results, draws their chart and keeps their plans."""

import argparse
from pathlib import Path

from lading_bench import REPOSITORY, chart, plans, tables
from lading_bench.cases import CASES
from lading_bench.results import Result


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench-report", description=__doc__)
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--chart", type=Path, required=True)
    options = parser.parse_args()
    files = [(case, options.results / f"{case.name}.json") for case in CASES]
    measured = [(case, Result.read(file)) for case, file in files if file.exists()]
    if not measured:
        raise SystemExit(f"There are no results in {options.results}. Run: make bench")
    print(tables.markdown(measured))
    chart.draw(measured, options.chart)
    if (log := options.results / "history-plans.txt").exists():
        (REPOSITORY / "tests/bench/history-plans.txt").write_text(plans.digest(log.read_text()))


if __name__ == "__main__":
    main()
