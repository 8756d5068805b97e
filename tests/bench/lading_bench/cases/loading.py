"""Local files into a new table, against the peers."""

from lading_bench import datasets, sides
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


def huge(trial: Trial) -> None:
    _against_duckdb(trial, trial.large_files(4 * FILES, ROWS))


def bill(trial: Trial) -> None:
    _against_duckdb(trial, trial.large_files(4, 125_000, "csv", dataset=datasets.BILL))


def nested(trial: Trial) -> None:
    _against_duckdb(trial, trial.large_files(FILES, 100_000, dataset=datasets.AUDIT))


def wide(trial: Trial) -> None:
    _against_duckdb(trial, trial.large_files(4, 5000, "csv", dataset=datasets.WIDE))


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


def _against_duckdb(trial: Trial, source: Input) -> None:
    trial.describe(source)
    trial.in_turn(
        sides.lading(trial, source),
        sides.duckdb(trial, source),
        sides.lading(trial, source, "small-heap", variables=sides.SMALL_HEAP),
    )


def _against_spark(trial: Trial, source: Input, *others: Side) -> None:
    trial.describe(source)
    trial.in_turn(
        sides.lading(trial, source),
        sides.duckdb(trial, source),
        sides.spark(trial, source, "stream"),
        sides.spark(trial, source, "batch"),
        *others,
    )
