"""The faults. Each says whether it struck, and only those that did are counted."""

import os
import signal
import threading
import time

import psycopg

LEASE_SECONDS = 4
AIM_SECONDS = 15

CLAIMS = "select process from batches where state = 'CLAIMED'"
INTENTS = "select process from intents where state = 'OPEN'"
IN_FLIGHT = "select file_path from processed_files where status in ('PROCESSING', 'STAGED')"


class Faults:
    def __init__(self, random, runs, database, to_database, to_store, source):
        self._random = random
        self._runs = runs
        self._database = database
        self._to_database = to_database
        self._to_store = to_store
        self._source = source
        self._frozen = {}

    def by_name(self):
        return {
            "SIGKILL, a shard with a claim": lambda: self._kill(self._holder(CLAIMS)),
            "SIGKILL, a publisher with an intent": lambda: self._kill(self._holder(INTENTS)),
            "SIGSTOP, a shard with a claim": lambda: self._freeze(self._holder(CLAIMS)),
            "SIGSTOP, a publisher with an intent": lambda: self._freeze(self._holder(INTENTS)),
            "SIGKILL, any stage": lambda: self._kill(self._pick(self._runs.live().values())),
            "PostgreSQL crash and restart": self._crash_database,
            "Database connections cut": self._to_database.cut,
            "Reply to a catalog commit lost": lambda: self._to_database.lose_reply(
                b"UPDATE iceberg_tables", AIM_SECONDS
            ),
            "S3 connections cut": self._to_store.cut,
            "S3 answers 503": lambda: self._to_store.refuse(self._random.uniform(0.3, 2)),
            "File overwritten while claimed or staged": self._overwrite,
        }

    def wait_until_all_are_awake(self):
        for timer in self._frozen.values():
            timer.join()

    def _pick(self, choices):
        choices = list(choices)
        return self._random.choice(choices) if choices else None

    def _aim(self, sql, convert):
        deadline = time.monotonic() + AIM_SECONDS
        while time.monotonic() < deadline:
            try:
                with psycopg.connect(self._database.url(), autocommit=True) as connection:
                    while time.monotonic() < deadline:
                        found = [convert(value) for (value,) in connection.execute(sql)]
                        if target := self._pick(filter(None, found)):
                            return target
                        time.sleep(0.05)
            except psycopg.Error:
                time.sleep(0.2)
        return None

    def _holder(self, sql):
        # Only a process that these runs started can be found here.
        return self._aim(sql, lambda name: self._awake(int(name.rsplit("/", 1)[1])))

    def _awake(self, pid):
        frozen = pid in self._frozen and self._frozen[pid].is_alive()
        return None if frozen else self._runs.live().get(pid)

    def _kill(self, process):
        if process:
            time.sleep(self._random.uniform(0, 0.2))
            process.kill()
        return bool(process) and process.wait() == -signal.SIGKILL

    def _freeze(self, process):
        if process:
            time.sleep(self._random.uniform(0, 0.2))
            process.send_signal(signal.SIGSTOP)
            seconds = LEASE_SECONDS * self._random.uniform(1.2, 3)
            timer = threading.Timer(seconds, process.send_signal, [signal.SIGCONT])
            self._frozen[process.pid] = timer
            timer.start()
        return bool(process) and process.poll() is None

    def _crash_database(self):
        # When one of its processes is killed, the server ends them all and replays its log.
        try:
            with psycopg.connect(self._database.url(), autocommit=True) as connection:
                os.kill(connection.info.backend_pid, signal.SIGKILL)
        except psycopg.Error:
            return False
        return True

    def _overwrite(self):
        path = self._aim(IN_FLIGHT, str)
        if path:
            self._source.write(int(path.rsplit("/", 1)[1][:5]))
        return bool(path)
