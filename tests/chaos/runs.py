"""Starts the stages as an orchestrator does: each a process, tried again when it fails."""

import itertools
import json
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

from harness import REPOSITORY
from harness.lading_server import launcher_environment

NAME = "chaos.rows"
TRIES = 4
SHARDS = 2
JAVA_OPTIONS = "-Xmx512m -XX:TieredStopAtLevel=1"


class Runs:
    def __init__(self, environment, log):
        self._environment = launcher_environment(environment | {"LADING_JAVA_OPTS": JAVA_OPTIONS})
        self._log = log
        self._keys = itertools.count(1)
        self._live = {}
        self.ending = threading.Event()

    def live(self):
        """The stage processes that are running, by process id."""
        return dict(self._live)

    def warm_up(self, spec):
        """One load in peace."""
        file = self._log.with_name("spec.json")
        file.write_text(json.dumps(spec))
        assert self.command("apply", file) == 0
        assert self.command("run", NAME) == 0

    def keep_running(self):
        while not self.ending.is_set():
            self.run()

    def run(self, *options):
        """One run, and whether finalize passed it."""
        key = ["--ingestion", NAME, "--run-key", f"run-{next(self._keys)}"]
        if self._stage("discover", *key, *options) and self._stage("reconcile", *key):
            with ThreadPoolExecutor(SHARDS) as pool:
                shards = [["process-shard", *key, "--shard", str(i)] for i in range(SHARDS)]
                list(pool.map(lambda arguments: self._stage(*arguments), shards))
        return self._stage("finalize", *key, tries=2)

    def _stage(self, *arguments, tries=TRIES):
        return any(self.command(*arguments) == 0 for _ in range(tries))

    def command(self, *arguments):
        with self._log.open("ab") as log:
            process = subprocess.Popen(
                [REPOSITORY / "lading", *arguments],
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self._live[process.pid] = process
        try:
            return process.wait(600)
        finally:
            process.kill()
            del self._live[process.pid]
