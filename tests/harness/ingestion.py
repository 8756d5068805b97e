"""One test's ingestion: its spec, the files that it lands, and the rows that they should give."""

import itertools
import json
import secrets
from datetime import UTC, datetime, timedelta

import yaml

from harness.store import LANDING

DATE_LAYOUT = "dt={yyyy}-{MM}-{dd}"
ROWS_PER_FILE = 20


def days_ago(days):
    return datetime.now(UTC).date() - timedelta(days=days)


class Ingestion:
    def __init__(self, stack):
        self._stack = stack
        self._folder = f"t{secrets.token_hex(4)}"
        self._ids = itertools.count()
        self._landed = {}
        self.name = f"test.{self._folder}"
        self.source = f"s3://{LANDING}/{self._folder}/"

    def spec(self, source=None, run=None, **others):
        # No interval that starts today has ended, so the scheduler starts no run of its own.
        run = {"start_date": days_ago(0), **(run or {})}
        source = {"path": self.source, **(source or {})}
        spec = {"source": source, "table": {"name": self.name}, "run": run, **others}
        return yaml.safe_dump(spec, allow_unicode=True)

    def land(self, *paths):
        """Writes a JSON Lines file at each path, with ids that no other file has."""
        for path in paths:
            self._landed[path] = list(itertools.islice(self._ids, ROWS_PER_FILE))
            self.land_bytes(path, "\n".join(json.dumps({"id": n}) for n in self._landed[path]))
        return list(paths)

    def land_date(self, date, files=2):
        return self.land(*(f"dt={date}/{number}.json" for number in range(files)))

    def land_many(self, files):
        return self.land(*(f"{number:03}.json" for number in range(files)))

    def land_bytes(self, path, body):
        self._stack.store.put(f"{self._folder}/{path}", body)

    def holding(self, path):
        return self._stack.store.holding(f"{self._folder}/{path}")

    def rows_of(self, paths):
        return sorted((self.source + path, n) for path in paths for n in self._landed[path])

    @property
    def table(self):
        return self._stack.table(self.name)

    def rows(self):
        rows = self.table.scan().to_arrow().to_pylist()
        return sorted((row["_source_file"], row["id"]) for row in rows)

    def runs(self):
        """Its runs in the ledger, the oldest first."""
        return self._stack.ledger.query(
            "select r.* from runs r join ingestions i on i.id = r.ingestion_id"
            " where i.name = %s order by r.id",
            self.name,
        )

    def files(self, status):
        """The paths that the ledger gives this status."""
        found = self._stack.ledger.query(
            "select file_path from processed_files f join ingestions i on i.id = f.ingestion_id"
            " where i.name = %s and f.status = %s",
            self.name,
            status,
        )
        return sorted(row.file_path.removeprefix(self.source) for row in found)
