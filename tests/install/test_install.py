"""The two ways to get Lading, each used far from the checkout, as a new user would."""

import io
import json
import os
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# What the launcher calls, besides Java. Only root on Linux needs the last.
BASIC_PROGRAMS = "cksum cut dirname head locale ls mkdir mv readlink rm sed unshare"


def run(command, cwd, environment):
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def main_job(lading, folder, environment):
    """Loads, replaces a file, and queries, with the default home in the working directory."""
    source = folder / "drop"
    source.mkdir(parents=True)
    (source / "a.json").write_text('{"n": 1}\n{"n": 2}\n')
    (source / "b.csv").write_text("n\n3\n")
    ingest = [lading, "ingest", "drop", "--table", "raw.numbers", "--json"]
    assert json.loads(run(ingest, folder, environment).stdout)["records_ingested"] == 3

    (source / "b.csv").write_text("n\n40\n")
    again = run(ingest, folder, environment)
    query = [lading, "query", "select sum(n) total from raw.numbers", "--format", "jsonl"]

    assert json.loads(again.stdout)["files_processed"] == 1
    assert again.stderr == ""
    assert json.loads(run(query, folder, environment).stdout) == {"total": 43}
    assert (folder / ".lading/warehouse/raw/numbers").is_dir()


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    (archive,) = ROOT.glob("dist/lading-*.tar.gz")
    folder = tmp_path_factory.mktemp("un packed")
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")
    (top,) = folder.iterdir()
    assert top.name + ".tar.gz" == archive.name
    return top


@pytest.fixture
def only_java(package, tmp_path):
    """An environment without Maven or Python, whose PATH has a link to the launcher."""
    programs = tmp_path / "bin"
    programs.mkdir()
    for name in ["java", *BASIC_PROGRAMS.split()]:
        if found := shutil.which(name):
            (programs / name).symlink_to(found)
    (programs / "lading").symlink_to(package / "bin/lading")
    return {"PATH": str(programs), "HOME": str(tmp_path / "home")}


def test_the_package_runs_the_main_job_with_only_java(only_java, tmp_path):
    main_job("lading", tmp_path / "work here", only_java)

    assert list((tmp_path / "home/.cache/lading").glob("*.jsa"))


def test_the_package_says_its_version_and_has_its_licence(package, only_java, tmp_path):
    printed = run(["lading", "--version"], tmp_path, only_java).stdout

    assert printed == package.name.replace("-", " ", 1) + "\n"
    assert "Apache License" in (package / "LICENSE").read_text()


def test_an_old_java_is_named(only_java, tmp_path):
    old = tmp_path / "jdk8/bin/java"
    old.parent.mkdir(parents=True)
    old.write_text("#!/bin/sh\necho 'openjdk version \"1.8.0_392\"' >&2\n")
    old.chmod(0o755)

    done = subprocess.run(
        ["lading", "status"],
        env=only_java | {"JAVA_HOME": str(tmp_path / "jdk8")},
        capture_output=True,
        text=True,
    )

    assert done.returncode == 1
    assert f"needs Java 17 or newer, and {old} is 8" in done.stderr


@pytest.mark.parametrize(
    ("platform", "machine"),
    [
        # An ELF header's machine, and a universal Mach-O header's processor types.
        ("linux-x86_64", b"\x03\x00\x3e\x00"),
        ("linux-arm_64", b"\x03\x00\xb7\x00"),
        ("darwin-x86_64", b"\x01\x00\x00\x07"),
        ("darwin-x86_64", b"\x01\x00\x00\x0c"),
    ],
    ids=["Linux on x86-64", "Linux on ARM", "macOS on x86-64", "macOS on ARM"],
)
def test_the_package_has_a_postgresql_for(package, platform, machine):
    name = f"postgres-{platform}.txz"
    jars = map(zipfile.ZipFile, package.glob("lib/postgres/embedded-postgres-*.jar"))
    (packed,) = (jar.read(name) for jar in jars if name in jar.namelist())

    with tarfile.open(fileobj=io.BytesIO(packed), mode="r|xz") as tar:
        server = next(entry for entry in tar if entry.name.endswith("bin/postgres"))
        assert machine in tar.extractfile(server).read(48)


def test_a_clone_builds_itself_and_runs_the_main_job_from_anywhere(tmp_path):
    environment = {name: value for name, value in os.environ.items() if "LADING" not in name}
    # A commit of the tree as it stands, so that changes are tested before they are committed.
    origin = tmp_path / "origin.git"
    git = ["git", f"--git-dir={origin}", f"--work-tree={ROOT}"]
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
    run(["git", "init", "--bare", origin], tmp_path, environment)
    run([*git, "add", "--all"], ROOT, environment)
    run([*git, *author, "commit", "--no-gpg-sign", "--message=Test"], ROOT, environment)
    run(["git", "clone", origin.as_uri(), "a clone"], tmp_path, environment)

    main_job("../a clone/lading", tmp_path / "elsewhere", environment)

    assert run(["git", "status", "--porcelain"], tmp_path / "a clone", environment).stdout == ""
