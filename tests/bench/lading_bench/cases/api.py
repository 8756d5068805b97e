"""Every read of the REST API, under many clients and over a large ledger."""

import asyncio
import random
import statistics
import sys
import time
from pathlib import Path

import aiohttp

from harness.lading_server import LadingServer, lading_server
from harness.postgres import Database
from lading_bench import BenchError, inputs
from lading_bench.cases import history
from lading_bench.datasets import EVENTS
from lading_bench.home import TABLE, ingest
from lading_bench.results import Timing
from lading_bench.trial import Trial

DAYS = 365
FILES_A_DAY = 10_000
CLIENTS = 20
REQUESTS = 1000


def measure(trial: Trial) -> None:
    home, files, timings = trial.home, trial.scaled(FILES_A_DAY), trial.result.timings
    home.restore()
    home.run(ingest(inputs.generated(trial.cache, EVENTS, "json", 1, 40).folder))
    history.seed(home, DAYS, files)
    with home.serving(f"bench.files_a_day={files}") as database:
        database.query(Path(__file__).with_name("api.sql").read_text())
        database.query("VACUUM ANALYZE")
        database.query("CHECKPOINT")
        [(known,)] = database.query("SELECT count(*) FROM processed_files")
        trial.result.facts |= {"files known": known, "clients": CLIENTS}
        reads = _reads(database)
        variables = {"LADING_DB_URL": database.url(), "LADING_HOME": str(trial.work / "unused")}
        with lading_server(trial.work / "server.log", variables) as server:
            rounds = [_round(server, reads) for _ in range(1 + trial.repeats)]
    for measured in rounds[1:]:
        for name, seconds in {"lading": max(measured.values()), **measured}.items():
            timings.setdefault(name, []).append(Timing(seconds))


def _reads(database: Database) -> dict[str, list[str]]:
    """Each kind of read, with the addresses that its requests are drawn from."""
    runs = dict(database.query("SELECT run_key, id FROM runs"))
    past = [runs[f"past-{n + 1}"] for n in range(DAYS)]
    days = database.query(
        "SELECT to_char(run_date, 'YYYY/MM/DD') FROM runs WHERE run_date IS NOT NULL"
    )
    one = f"/api/v1/ingestions/{TABLE}"
    reads = {
        "ingestions": ["/api/v1/ingestions"],
        "one ingestion": [one],
        "daily volume": [f"{one}/daily-volume"],
        "runs": [f"{one}/runs"],
        "an ended run": [f"/api/v1/runs/{run}" for run in past],
        "a live run": [f"/api/v1/runs/{runs['open']}"],
        "files": [f"{one}/files"],
        "failed files": [f"{one}/files?status=FAILED"],
        "pending files": [f"{one}/files?status=PENDING"],
        "files of a run": [f"{one}/files?run_id={run}" for run in past],
        "failed files of a run": [f"{one}/files?run_id={run}&status=FAILED" for run in past],
        "files of a day": [f"{one}/files?prefix={day}" for (day,) in days],
        "a path that is not there": [f"{one}/files?path=nowhere{n}" for n in range(DAYS)],
        "schema versions": [f"{one}/schema-versions"],
        "metrics": ["/metrics"],
        "health": ["/health"],
    }
    return reads | {
        "all mixed": [paths[n % len(paths)] for paths in reads.values() for n in range(DAYS)]
    }


def _round(server: LadingServer, reads: dict[str, list[str]]) -> dict[str, float]:
    measured = {name: asyncio.run(_p95(server, paths)) for name, paths in reads.items()}
    print("api:", ", ".join(f"{k} {v * 1000:.0f} ms" for k, v in measured.items()), file=sys.stderr)
    return measured


async def _p95(server: LadingServer, paths: list[str]) -> float:
    latencies: list[float] = []

    async def client(session: aiohttp.ClientSession) -> None:
        for path in random.choices(paths, k=REQUESTS // CLIENTS):
            start = time.perf_counter()
            async with session.get(path) as reply:
                body = await reply.read()
            latencies.append(time.perf_counter() - start)
            if reply.status != 200:
                raise BenchError(f"{path} answered {reply.status}: {body.decode()}")

    headers = {"Authorization": f"Bearer {server.token}"}
    async with aiohttp.ClientSession(server.url, headers=headers) as session:
        await asyncio.gather(*(client(session) for _ in range(CLIENTS)))
    return statistics.quantiles(latencies, n=20)[-1]
