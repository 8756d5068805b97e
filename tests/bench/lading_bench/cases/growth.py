"""An input against ten times as much, both in a 512 MB heap."""

from lading_bench import sides
from lading_bench.home import ingest
from lading_bench.inputs import Input
from lading_bench.trial import Trial


def files(trial: Trial) -> None:
    _compare(trial, trial.small_files(5000), trial.small_files(5000, times=10))


def size(trial: Trial) -> None:
    _compare(trial, trial.large_files(8, 50_000), trial.large_files(8, 50_000, times=10))


def partitions(trial: Trial) -> None:
    once, tenfold = trial.large_files(1, 200_000), trial.large_files(1, 200_000, times=10)
    # By bucket, neighbouring rows go to different partitions all through the file.
    _compare(trial, once, tenfold, 'table.partition_by=["bucket(1000, id)"]')


def _compare(trial: Trial, once: Input, tenfold: Input, *settings: str) -> None:
    trial.describe(tenfold)
    trial.in_turn(
        *(
            sides.lading(trial, source, name, ingest(source.folder, *settings), sides.SMALL_HEAP)
            for name, source in (("once", once), ("tenfold", tenfold))
        )
    )
