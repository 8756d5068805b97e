"""Local files into a new table, against the peers."""

from lading_bench import sides
from lading_bench.inputs import Input
from lading_bench.trial import Side, Trial

FILES = 8
ROWS = 250_000


def small(trial: Trial) -> None:
    source = trial.small_files(5000)
    _against_spark(trial, source, sides.dlt(trial, source))


def small_csv(trial: Trial) -> None:
    """Each file's dialect and header are detected anew, which JSON does not need."""
    source = trial.small_files(5000, kind="csv")
    trial.describe(source)
    trial.in_turn(
        sides.lading(trial, source), sides.lading(trial, trial.small_files(5000), "as-json")
    )


def large(trial: Trial) -> None:
    source = trial.large_files(FILES, ROWS)
    _against_spark(trial, source, sides.dlt(trial, source))


def csv(trial: Trial) -> None:
    _against_spark(trial, trial.large_files(FILES, ROWS, "csv"))


def gzipped(trial: Trial) -> None:
    _against_spark(trial, trial.large_files(FILES, ROWS, "json.gz"))


def one_file(trial: Trial) -> None:
    source = trial.large_files(1, ROWS, times=FILES)
    trial.describe(source)
    trial.in_turn(
        sides.lading(trial, source),
        sides.lading(trial, trial.large_files(FILES, ROWS), "eight-files"),
    )


def parquet(trial: Trial) -> None:
    source = trial.large_files(FILES, ROWS, "parquet")
    trial.describe(source)
    trial.in_turn(
        sides.lading(trial, source),
        sides.spark(trial, source, "batch"),
        sides.duckdb(trial, source),
    )


def _against_spark(trial: Trial, source: Input, *others: Side) -> None:
    trial.describe(source)
    trial.in_turn(
        sides.lading(trial, source),
        sides.spark(trial, source, "stream"),
        sides.spark(trial, source, "batch"),
        *others,
        sides.duckdb(trial, source),
    )
