"""A throwaway PostgreSQL server, from the binaries installed on this machine."""

import os
import secrets
import shutil
import signal
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import psycopg
from psycopg.rows import namedtuple_row

from harness.processes import free_port, run, server, wait_for

USER = "lading"


@dataclass(frozen=True)
class Database:
    host: str
    port: int
    password: str = field(repr=False)
    name: str = "postgres"

    def url(self, scheme="postgresql"):
        return f"{scheme}://{USER}:{self.password}@{self.host}:{self.port}/{self.name}"

    def query(self, sql, *parameters):
        with psycopg.connect(self.url(), autocommit=True, row_factory=namedtuple_row) as connection:
            cursor = connection.execute(sql, parameters)
            return cursor.fetchall() if cursor.description else []

    def create(self, name):
        self.query(f'create database "{name}"')
        return Database(self.host, self.port, self.password, name)

    def is_up(self):
        try:
            return bool(self.query("select 1"))
        except psycopg.OperationalError:
            return False


@contextmanager
def scratch_folder():
    """One that PostgreSQL can enter, though it may run as another user."""
    with tempfile.TemporaryDirectory(prefix="lading-", ignore_cleanup_errors=True) as name:
        Path(name).chmod(0o711)
        yield Path(name).resolve()


@contextmanager
def postgres(folder, host):
    binaries = _binaries()
    database = Database(host, free_port(), secrets.token_hex(16))
    folder.mkdir(mode=0o700)
    password_file, data = folder / "password", folder / "data"
    password_file.write_text(database.password)
    options = {"cwd": folder}
    if os.geteuid() == 0:
        # PostgreSQL refuses to run as root.
        options["user"] = "nobody"
        shutil.chown(folder, "nobody")
        shutil.chown(password_file, "nobody")
    initdb = [binaries / "initdb", "--no-sync", "--encoding=UTF8", "--locale=C", "--username", USER]
    run([*initdb, "--pwfile", password_file, data], **options)
    (data / "pg_hba.conf").write_text("host all all all scram-sha-256\n")
    command = [binaries / "postgres", "-D", data, "-h", host, "-p", str(database.port), "-k", ""]
    command += ["--fsync=off", "--max_connections=300", "--timezone=UTC"]
    with server(command, folder / "log", (host, database.port), signal.SIGINT, **options):
        wait_for("PostgreSQL", database.is_up)
        yield database


def _binaries():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (debian and debian[-1])
    if not initdb:
        raise RuntimeError("Cannot find initdb. Install PostgreSQL's server and put it on PATH.")
    return Path(initdb).resolve().parent
