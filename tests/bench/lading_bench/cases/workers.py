"""Many workers on one queue, with the reading left out."""

from lading_bench import BenchError
from lading_bench.commands import java, lading
from lading_bench.home import TABLE, await_statistics, stage
from lading_bench.results import Timing
from lading_bench.trial import Side, Trial

WORKERS = 32
RUN_KEY = "workers"


def measure(trial: Trial) -> None:
    source, home, facts = trial.small_files(100_000, rows=1), trial.home, trial.result.facts
    facts |= {"files": source.files, "deadlocks": 0}
    spec = trial.work / "spec.yaml"
    spec.write_text(f"name: {TABLE}\nsource: {{path: '{source.folder}'}}\ntable: {{name: {TABLE}}}")
    home.restore()
    with home.serving():
        home.run(lading("apply", spec))
        home.run(stage("discover", RUN_KEY))
        home.run(stage("reconcile", RUN_KEY))
    home.save("queued")

    def drain() -> Timing:
        home.restore("queued")
        with home.serving() as database:
            database.query("SELECT pg_stat_reset()")
            timing = home.time(java("ClaimAndStage", TABLE, RUN_KEY, str(WORKERS), tuned=True))
            await_statistics(database)
            [(deadlocks,)] = database.query("SELECT sum(deadlocks) FROM pg_stat_database")
            [(staged,)] = database.query(
                "SELECT count(*) FROM processed_files WHERE status = 'STAGED'"
            )
        if staged != source.files:
            raise BenchError(f"{staged} of {source.files} files were staged.")
        facts["deadlocks"] += int(deadlocks)
        return timing

    trial.in_turn(Side("lading", "lading", drain))
    if facts["deadlocks"]:
        trial.result.faults.append(f"PostgreSQL broke {facts['deadlocks']} deadlocks.")
