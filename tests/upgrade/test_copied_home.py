"""A release records no place for its home, and the current code still notices a copy."""

import json
import shutil

from harness.lading_server import launcher_environment
from harness.processes import execute


def lading(build, project, *arguments, status=0):
    environment = launcher_environment({"LADING_HOME": str(project / ".lading")})
    done = execute([build.launcher, *arguments], cwd=project, env=environment)
    assert done.returncode == status, f"{done.args}:\n{done.stdout}{done.stderr}"
    return done


def times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_a_copy_of_a_released_home_is_refused_until_it_is_relocated(release, current, tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    (one / "landing").mkdir(parents=True)
    (one / "landing/a.csv").write_text("id\n1\n")
    ingest = ("ingest", "landing", "--table", "old.copied", "--json")
    lading(release, one, *ingest)
    shutil.copytree(one, two, symlinks=True)
    original = times(one)

    assert "is a copy of" in lading(current, two, *ingest, status=1).stderr
    lading(current, two, "relocate")
    (two / "landing/b.csv").write_text("id\n2\n")

    assert json.loads(lading(current, two, *ingest).stdout)["files_processed"] == 1
    assert times(one) == original
