"""A disk that fills up under the embedded ledger, the warehouse, or both."""

import json
import shutil
import subprocess

import pytest
from pyiceberg.table import StaticTable

import files
from harness import REPOSITORY
from harness.lading_server import launcher_environment
from harness.processes import run


@pytest.fixture
def disk(tmp_path):
    """`make chaos` runs in a mount namespace of its own, so this mount is seen nowhere else."""
    folder = tmp_path / "disk"
    folder.mkdir()
    run(["mount", "-t", "tmpfs", "-o", "size=200m", "lading-test", folder])
    yield folder
    run(["umount", "--lazy", folder])


@pytest.mark.parametrize("home_on_disk", [False, True], ids=["warehouse", "ledger and warehouse"])
def test_a_full_disk_loses_nothing(disk, tmp_path, home_on_disk):
    source = tmp_path / "source"
    source.mkdir()
    environment = launcher_environment(
        {
            "LADING_HOME": str((disk if home_on_disk else tmp_path) / "home"),
            "LADING_WAREHOUSE": str(disk / "warehouse"),
            "LADING_PATIENCE": "1s",
            "LADING_JAVA_OPTS": "-XX:TieredStopAtLevel=1",
        }
    )
    ingest = [REPOSITORY / "lading", "ingest", source, "--table", "full.rows", "--json"]
    ingest += ["--set", "format.bad_records=quarantine", "--set", "run.lease=2s"]
    versions = {}

    def write(numbers):
        for file in numbers:
            versions[file] = versions.get(file, 0) + 1
            (source / files.name(file)).write_bytes(files.content(file, versions[file]))

    write(range(30))
    run(ingest, env=environment)
    write(range(20, 60))
    # A little more room each time, so that the disk fills at a later step: data, rewrite, commit.
    filler = disk / "filler"
    failures = []
    # The embedded server needs a megabyte to start at all.
    for room in (0, 1080, 1150, 1250, 1400) if home_on_disk else (0, 16, 48, 96, 160):
        filler.unlink(missing_ok=True)
        filler.write_bytes(bytes(shutil.disk_usage(disk).free - room * 1024))
        done = subprocess.run(ingest, env=environment, capture_output=True, text=True, timeout=300)
        if done.returncode:
            failures.append((done.returncode, done.stderr.splitlines()[-1]))
    filler.unlink()

    result = json.loads(run(ingest, env=environment))

    print(*failures, sep="\n")
    assert len(failures) >= 2
    assert all(status == 1 and "space" in line for status, line in failures)
    table = StaticTable.from_metadata(result["metadata_location"])
    assert files.rows_of(table) == files.expected_rows(versions)
    assert not files.partial_files(table, merge=False)
    run([REPOSITORY / "lading", "verify", "full.rows"], env=environment)
