"""The source's files. Every row says which file, version and place it is from."""

import gzip
import json
from collections import Counter, defaultdict

from pyarrow import parquet


def records(file, version):
    # Every eleventh is long enough to be streamed, rather than held until it has parsed.
    count = 4500 if file % 11 == 0 else 5 + (file * 31 + version * 17) % 60
    return [
        {"file": file, "version": version, "row": row, "part": row % 3, f"extra_{file // 100}": row}
        for row in range(count)
    ]


def name(file):
    return f"{file:05}" + (".json", ".json.gz", ".csv")[file % 3]


def content(file, version):
    rows = records(file, version)
    if file % 3 == 2:
        lines = [",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]
    else:
        lines = [json.dumps(row) for row in rows]
    if has_reject(file):
        lines.insert(2, f'{{"bad" {file} {version}}}')
    text = "\n".join(lines).encode() + b"\n"
    return gzip.compress(text) if file % 3 == 1 else text


def has_reject(file):
    return file % 6 == 0


def expected_rows(versions):
    return Counter(
        _key(row | {"_source_file": name(file)})
        for file, version in versions.items()
        for row in records(file, version)
    )


def merge_leftovers(versions):
    """A merge deletes nothing, so the rows of a longer, earlier version may stay."""
    return Counter(
        _key(row | {"_source_file": name(file)})
        for file, last in versions.items()
        for version in range(1, last)
        for row in records(file, version)[len(records(file, last)) :]
    )


def expected_rejects(versions):
    return Counter(f'{{"bad" {f} {v}}}' for f, v in versions.items() if has_reject(f))


def rows_of(table):
    """Reads a PyIceberg table, for comparing with expected_rows."""
    return Counter(
        _key(row | {"_source_file": row["_source_file"].rsplit("/", 1)[1], "_ingested_at": None})
        for row in table.scan().to_arrow().to_pylist()
    )


def partial_files(table, merge):
    """The (snapshot, file) pairs that show anything but whole versions of the file."""
    partial = []
    counts = {}
    for snapshot in table.snapshots():
        versions = defaultdict(Counter)
        for task in table.scan(snapshot_id=snapshot.snapshot_id).plan_files():
            path = task.file.file_path
            if path not in counts:
                counts[path] = _count_versions(table, path)
            for file, version, count in counts[path]:
                versions[file][version] += count
        partial += [
            (snapshot.snapshot_id, file)
            for file, found in versions.items()
            if found != _whole(file, sorted(found) if merge else [min(found)])
        ]
    return partial


def _whole(file, versions):
    """How many rows each version has, when each is merged over those before it."""
    counts = {}
    for version in reversed(versions):
        counts[version] = len(records(file, version)) - sum(counts.values())
    return counts


def _count_versions(table, path):
    with table.io.new_input(path).open() as stream:
        rows = parquet.read_table(stream, columns=["file", "version"])
    counted = rows.group_by(["file", "version"]).aggregate([([], "count_all")]).to_pylist()
    return [(row["file"], row["version"], row["count_all"]) for row in counted]


def _key(row):
    return frozenset((column, value) for column, value in row.items() if value is not None)
