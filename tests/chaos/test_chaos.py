"""Two overlapping series of runs, under a seeded schedule of faults, judged by PyIceberg."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random

import pytest

import files
from faults import LEASE_SECONDS, Faults
from harness import store as s3
from harness.postgres import postgres, scratch_folder
from harness.processes import LOOPBACK
from harness.tables import read_table
from relay import Relay
from runs import NAME, Runs

SPEC = {
    "source": {"path": f"s3://{s3.LANDING}/in"},
    "format": {"bad_records": "quarantine"},
    "table": {"name": NAME, "partition_by": ["part"]},
    "run": {"lease": f"{LEASE_SECONDS}s", "publish_every": "1s"},
}


MERGE = {"mode": "merge", "keys": ["file", "row"], "order_by": "version"}


class Source:
    def __init__(self, store):
        self._store = store
        self.versions = {}

    def write(self, file):
        self.versions[file] = self.versions.get(file, 0) + 1
        self._store.put(f"in/{files.name(file)}", files.content(file, self.versions[file]))


@pytest.fixture
def servers():
    with (
        scratch_folder() as folder,
        postgres(folder / "postgres", LOOPBACK) as database,
        s3.store(folder / "store", LOOPBACK) as store,
    ):
        yield database, store


@pytest.mark.parametrize("merge", [False, True], ids=["append", "merge"])
def test_no_row_is_lost_or_doubled(merge, servers, pytestconfig, tmp_path):
    database, store = servers
    to_database = Relay(database.port)
    to_store = Relay(int(store.endpoint.rsplit(":", 1)[1]))
    environment = s3.environment(f"http://{LOOPBACK}:{to_store.port}") | {
        "LADING_DB_URL": replace(database, port=to_database.port).url(),
        "LADING_WAREHOUSE": f"s3://{s3.WAREHOUSE}",
    }
    runs = Runs(environment, tmp_path / "stages.log")
    print(f"\nThe stages log to {tmp_path / 'stages.log'}")
    source = Source(store)
    source.write(0)
    runs.warm_up(SPEC | {"table": SPEC["table"] | MERGE} if merge else SPEC)
    seed = pytestconfig.getoption("seed")
    faults = Faults(Random(seed), runs, database, to_database, to_store, source)

    with ThreadPoolExecutor(2) as pool:
        series = [pool.submit(runs.keep_running) for _ in range(2)]
        try:
            struck = strike(faults, source, Random(seed), pytestconfig.getoption("faults"))
        finally:
            runs.ending.set()
            faults.wait_until_all_are_awake()
    for each in series:
        each.result()
    # A file that was twice being read alone when a kill struck counts as a killer.
    blamed = database.query("select file_path from processed_files where status = 'FAILED'")
    assert runs.run("--retry-failed")

    table, rejects = (read_table(database, store, name) for name in (NAME, NAME + "_rejects"))
    wanted, found = files.expected_rows(source.versions), files.rows_of(table)
    partial = files.partial_files(table, merge)
    if merge:
        found -= files.merge_leftovers(source.versions)
    for name, count in sorted(struck.items()):
        print(f"{count:5}  {name}")
    print(
        f"Seed {seed}: {struck.total()} faults, {len(source.versions)} files in "
        f"{sum(source.versions.values())} versions, {wanted.total()} rows, "
        f"{len(table.snapshots())} snapshots. Lost {(wanted - found).total()}, doubled or stale "
        f"{(found - wanted).total()}, partial files {len(partial)}, files to retry {len(blamed)}."
    )
    assert not wanted - found
    assert not found - wanted
    assert not partial
    raw = Counter(rejects.scan().to_arrow()["raw"].to_pylist())
    assert raw == files.expected_rejects(source.versions)
    assert runs.command("verify", NAME) == 0


def strike(faults, source, schedule, count):
    """Deals the kinds of fault like cards, while files arrive and are overwritten."""
    struck = Counter()
    kinds = faults.by_name()
    # A process takes seconds to come back, so the other faults come more often.
    deck = [
        name for name in sorted(kinds) for _ in range(1 if "SIG" in name or "Reply" in name else 3)
    ]
    while struck.total() < count or len(struck) < len(kinds):
        for name in schedule.sample(deck, len(deck)):
            if struck.total() >= count and name in struck:
                continue
            source.write(len(source.versions))
            source.write(schedule.randrange(len(source.versions)))
            time.sleep(schedule.uniform(0, 0.6))
            if kinds[name]():
                struck[name] += 1
    return struck
