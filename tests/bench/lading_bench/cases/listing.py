"""A large bucket with a folder for each day, against the same keys in one folder."""

import uuid

from harness.processes import LOOPBACK, free_port, server
from lading_bench import BenchError
from lading_bench.commands import lading, python
from lading_bench.home import TABLE, stage
from lading_bench.results import Timing
from lading_bench.slow_s3 import BUCKET
from lading_bench.trial import Side, Trial

DELAY_MILLISECONDS = 100
DAYS = 100


def measure(trial: Trial) -> None:
    files = DAYS * trial.scaled(2000)
    trial.result.facts["files"] = files
    keys = trial.work / "keys.txt"
    with keys.open("w") as out:
        for n in range(files):
            out.write(f"folders/day{n % DAYS:03}/f{n}.json\nflat/day{n % DAYS:03}-f{n}.json\n")
    port = free_port()
    variables = {"AWS_ENDPOINT_URL": f"http://{LOOPBACK}:{port}"}

    def discover(name: str, prefix: str) -> Side:
        def run() -> Timing:
            spec = trial.work / "spec.yaml"
            source = f"{{path: 's3://{BUCKET}/{prefix}/'}}"
            spec.write_text(f"name: {TABLE}\nsource: {source}\ntable: {{name: {TABLE}}}")
            trial.home.restore()
            with trial.home.serving() as database:
                trial.home.run(lading("apply", spec))
                timing = trial.home.time(stage("discover", str(uuid.uuid4())), variables)
                [counts] = database.query(
                    "SELECT count(*), count(DISTINCT file_path) AS paths FROM listings"
                )
            if set(counts) != {files}:
                raise BenchError(f"The listing has {counts} files and paths, and not {files}.")
            return timing

        return Side(name, "lading", run)

    store = python("slow_s3", keys, str(port), str(DELAY_MILLISECONDS))
    with server(store, trial.work / "s3.log", (LOOPBACK, port)):
        trial.in_turn(discover("lading", "folders"), discover("one-folder", "flat"))
