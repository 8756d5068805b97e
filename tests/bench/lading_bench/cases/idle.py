"""Runs that find nothing new, or next to nothing."""

from itertools import count

from lading_bench import BenchError, checksum, inputs, sides
from lading_bench.commands import lading
from lading_bench.datasets import EVENTS
from lading_bench.home import Home, ingest, stage
from lading_bench.inputs import Input
from lading_bench.trial import Side, Trial

STAGES = ("discover", "reconcile", "finalize")
# A run does write its own row in runs, and the time of its listing in ingestions.
UNTOUCHED = ("processed_files", "run_files", "file_history", "batches", "intents")


def ingest_again(trial: Trial) -> None:
    source, home = trial.small_files(100_000, rows=1), trial.home
    _load(trial, source)
    rows_before, log_before = _state(home)
    trial.in_turn(Side("lading", "lading", lambda: home.time(ingest(source.folder))))
    rows_after, log_after = _state(home)
    trial.result.facts["WAL bytes a run"] = (log_after - log_before) // trial.repeats
    trial.result.faults += [
        f"An idle run wrote rows of {table}."
        for table in UNTOUCHED
        if rows_before[table] != rows_after[table]
    ]
    _check(trial, source)


def start(trial: Trial) -> None:
    source, home = inputs.generated(trial.cache, EVENTS, "json", 1, 40), trial.home
    trial.in_turn(
        sides.lading(trial, source, "one-file"),
        Side("status", "lading", lambda: home.time(lading("status"))),
        sides.duckdb(trial, source),
    )


def stages(trial: Trial) -> None:
    source, home = trial.small_files(1000), trial.home
    _load(trial, source)

    def side(name: str) -> Side:
        runs = count()
        return Side(name, "lading", lambda: home.time(stage(name, f"idle-{next(runs)}")))

    with home.serving():
        trial.in_turn(*map(side, STAGES))
    _check(trial, source)


def _load(trial: Trial, source: Input) -> None:
    trial.describe(source)
    trial.home.restore()
    trial.home.run(ingest(source.folder))


def _state(home: Home) -> tuple[dict[str, str], int]:
    """A digest of each table's row versions, and the position in the write-ahead log."""
    digest = "SELECT md5(string_agg(xmin::text || ctid::text, '' ORDER BY ctid)) FROM "
    with home.serving() as database:
        versions = {table: database.query(digest + table)[0][0] for table in UNTOUCHED}
        [(position,)] = database.query("SELECT pg_current_wal_lsn() - '0/0'")
    return versions, int(position)


def _check(trial: Trial, source: Input) -> None:
    checksum.compare(trial.home.checksum(), source.checksum)
    with trial.home.serving() as database:
        [(idle,)] = database.query(
            "SELECT count(*) FROM runs"
            " WHERE status = 'SUCCESS' AND files_listed = %s AND files_processed = 0",
            source.files,
        )
    if idle != trial.repeats:
        raise BenchError(f"{idle} of {trial.repeats} runs listed every file and loaded none.")
