"""A day's new files on top of a long history, against the same on top of none."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

from lading_bench import checksum, inputs, plans
from lading_bench.datasets import EVENTS
from lading_bench.home import Home, ingest
from lading_bench.results import Timing
from lading_bench.trial import Side, Trial

FILES_A_DAY = 1000
DAYS = 1000


def measure(trial: Trial) -> None:
    home = trial.home
    first, new = (
        inputs.generated(trial.cache, EVENTS, "json", 1, 40),
        trial.small_files(FILES_A_DAY),
    )
    trial.describe(new)
    known = trial.result.facts["files known"] = DAYS * new.files
    source = trial.empty_folder("dated")
    today = source / f"{datetime.now(UTC):%Y/%m/%d}"
    command = ingest(source, 'source.date_layout="{yyyy}/{MM}/{dd}"')

    # One file makes the table, so that the two sides differ in the ledger alone.
    shutil.copytree(first.folder, today / "first")
    home.restore()
    home.run(command)
    home.save("none-known")
    seed(home, DAYS, new.files)
    home.save("known")
    shutil.copytree(new.folder, today, dirs_exist_ok=True)

    def load(state: str) -> Timing:
        home.restore(state)
        timing = home.time(command)
        checksum.compare(home.checksum(), first.checksum + new.checksum)
        return timing

    trial.in_turn(
        Side("lading", "lading", lambda: load("known")),
        Side("none-known", "lading", lambda: load("none-known")),
    )

    home.restore("known")
    kept = trial.results / "history-plans.txt"
    for table, rows in plans.rows_read(home, command, kept).items():
        trial.result.facts[f"rows read of {table}"] = rows
        if table in plans.TABLES_OF_FILES and rows >= known:
            trial.result.faults.append(f"A run read {rows:,} rows of {table}. See {kept}.")


def seed(home: Home, days: int, files_a_day: int) -> None:
    script = Path(__file__).with_name("history.sql").read_text()
    settings = (f"bench.days={days}", f"bench.files_a_day={files_a_day}")
    with home.serving("fsync=off", "max_wal_size=128MB", *settings) as database:
        database.query(script)
        database.query("VACUUM (FREEZE, ANALYZE)")
