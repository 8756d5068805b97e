"""Builds of Lading: the checkout, and each released commit from Git's history."""

import fcntl
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import REPOSITORY
from harness.lading_server import launcher_environment
from harness.processes import execute, run

RELEASES_FILE = Path(__file__).with_name("releases.txt")
CACHE = Path(__file__).with_name("target")


@dataclass(frozen=True)
class Build:
    tree: Path

    @property
    def launcher(self):
        return self.tree / "lading"

    @property
    def class_path(self):
        """As docs/transforms.md gives it to the author of a plugin."""
        target = self.tree / "tasks/target"
        return f"{target}/lading.jar:{(target / 'classpath').read_text().strip()}"

    def output_of(self, *arguments, java_options=""):
        """Runs a command that needs no home."""
        variables = {"LADING_JAVA_OPTS": java_options}
        return run([self.launcher, *arguments], env=launcher_environment(variables))


def released_commits():
    commits = RELEASES_FILE.read_text().split()
    if not commits or not all(re.fullmatch("[0-9a-f]{40}", commit) for commit in commits):
        raise ValueError(f"Invalid {RELEASES_FILE}: expected one full commit hash on each line.")
    return commits


def build_tree(tree):
    """The launcher builds its tree, unless that is built already."""
    build = Build(tree)
    build.output_of("--version")
    return build


def build_release(commit):
    tree = CACHE / commit
    CACHE.mkdir(exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        # With pytest --numprocesses, several processes need the tree at once.
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not tree.exists():
            _extract(commit, tree)
    return build_tree(tree)


def _extract(commit, tree):
    git = ["git", "-C", REPOSITORY]
    if execute([*git, "cat-file", "-e", commit]).returncode:
        raise RuntimeError(
            f"Cannot find the released commit {commit} in this clone. In a shallow clone, run:"
            f" git fetch --unshallow\nOtherwise, run: git fetch origin {commit}"
        )
    # The tree gets its name only when it is whole, so an interrupted test leaves no broken cache.
    with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
        archive, extracted = Path(scratch, "tree.tar"), Path(scratch, "tree")
        extracted.mkdir()
        run([*git, "archive", f"--output={archive}", commit])
        run(["tar", "-xf", archive, "-C", extracted])
        extracted.rename(tree)
