"""A Lading home, which can be put back as it was, and whose PostgreSQL can be run by itself."""

import os
import shutil
import signal
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from harness.postgres import Database
from harness.processes import LOOPBACK, free_port, server, wait_for
from lading_bench import REPOSITORY, checksum
from lading_bench.checksum import Checksum, Values, event_values
from lading_bench.commands import Command, environment, execute, lading, timed
from lading_bench.results import Timing

TABLE = "bench.events"
INITIALISED = "initialised"


class Home:
    """Its catalog holds absolute paths, so every saved state is restored to the one folder."""

    def __init__(self, work: Path) -> None:
        self._folder = work / "home"
        self._table = self._folder.joinpath("warehouse", *TABLE.split("."))
        self._states = work / "states"
        self._variables = {"LADING_HOME": str(self._folder)}
        self.server_log = work / "postgres.log"

    def initialise(self) -> None:
        self.run(lading("ingest", REPOSITORY / "examples/events", "--table", "warm.up"))
        self.save(INITIALISED)

    def save(self, state: str) -> None:
        _replace(self._states / state, self._folder)

    def restore(self, state: str = INITIALISED) -> None:
        _replace(self._folder, self._states / state)

    def run(self, command: Command) -> str:
        return execute(command, self._variables)

    def time(self, command: Command, variables: Mapping[str, str] | None = None) -> Timing:
        return timed(command, {**self._variables, **(variables or {})})

    @contextmanager
    def started(self, command: Command) -> Iterator[subprocess.Popen[str]]:
        """Runs a command that ends only on a signal. Its log goes beside the server's."""
        variables = environment(self._variables)
        with (
            self.server_log.with_name("command.log").open("w") as log,
            subprocess.Popen(
                command, env=variables, stdout=subprocess.PIPE, stderr=log, text=True
            ) as process,
        ):
            try:
                yield process
            finally:
                process.terminate()

    def checksum(self, values: Values = event_values) -> Checksum:
        return checksum.of_table(self._table, values)

    def data_files(self) -> list[Path]:
        return checksum.data_files(self._table)

    @contextmanager
    def serving(self, *settings: str) -> Iterator[Database]:
        """Runs the home's server, as durable as ever. Meanwhile commands reach it by URL."""
        folder = self._folder / "postgres"
        database = Database(LOOPBACK, free_port(), (folder / "password").read_text())
        [program] = folder.glob("*/bin/postgres")
        # PostgreSQL refuses to run as root.
        command = ["unshare", "--user"] if os.geteuid() == 0 else []
        command += [str(program), "-D", str(folder / "data"), "-p", str(database.port)]
        command += [f"--{setting}" for setting in settings]
        with server(command, self.server_log, (LOOPBACK, database.port), signal.SIGINT):
            wait_for("PostgreSQL", database.is_up)
            self._variables["LADING_DB_URL"] = database.url()
            try:
                yield database
            finally:
                del self._variables["LADING_DB_URL"]


def ingest(source: str | Path, *settings: str) -> Command:
    return lading("ingest", source, "--table", TABLE, *(f"--set={s}" for s in settings))


def stage(name: str, run_key: str) -> Command:
    """A stage, as the image starts it."""
    return lading(name, "--ingestion", TABLE, "--run-key", run_key)


def await_statistics(database: Database) -> None:
    """A session's counts reach the pg_stat views when it ends."""
    others = "SELECT 1 FROM pg_stat_activity WHERE application_name = 'lading'"
    wait_for("Lading's sessions to end", lambda: not database.query(others))


def _replace(folder: Path, original: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(original, folder, symlinks=True)
