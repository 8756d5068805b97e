"""The cases, in the order in which they run and are reported."""

from collections.abc import Callable
from dataclasses import dataclass

from lading_bench.cases import (
    api,
    deliveries,
    estimates,
    growth,
    history,
    idle,
    listing,
    loading,
    s3,
    watch,
    workers,
)
from lading_bench.targets import Faster, Rate, Reported, Target, Under, Within
from lading_bench.trial import Trial

DUCKDB = Reported("duckdb")
SPARK = ("spark-stream", "spark-batch")


@dataclass(frozen=True)
class Case:
    name: str
    work: str
    measure: Callable[[Trial], None]
    targets: list[Target]


TENFOLD: list[Target] = [Within(11, "once", side="tenfold")]

CASES = [
    Case("huge", "32 JSON files, 2 GB", loading.huge, [Within(0.9, "duckdb")]),
    Case(
        "large",
        "8 JSON files, 500 MB",
        loading.large,
        [Within(1.15, "duckdb"), Faster(2, SPARK), Faster(1, ("dlt",))],
    ),
    Case(
        "bill", "A bill in 4 CSV files, 400 MB, 94 columns", loading.bill, [Within(1.2, "duckdb")]
    ),
    Case(
        "small",
        "5,000 small JSON files",
        loading.small,
        [Within(1.3, "duckdb"), Faster(5, SPARK), Faster(1, ("dlt",))],
    ),
    Case("small-csv", "5,000 small CSV files", loading.small_csv, [Within(1.2, "as-json")]),
    Case("csv", "The 500 MB as CSV", loading.csv, [DUCKDB, Faster(2, SPARK)]),
    Case("gzip", "The 500 MB as gzipped JSON", loading.gzipped, [DUCKDB, Faster(2, SPARK)]),
    Case("parquet", "The 500 MB as Parquet", loading.parquet, [DUCKDB, Within(1.2, "spark-batch")]),
    Case("one-file", "The 500 MB as one JSON file", loading.one_file, [Within(1.3, "eight-files")]),
    Case("nested", "Deeply nested JSON whose keys vary", loading.nested, [DUCKDB]),
    Case("wide", "CSV of 2,000 columns", loading.wide, [DUCKDB]),
    Case("s3", "5,000 small files from S3, 20 ms away", s3.measure, [Faster(5, ("serial-fetch",))]),
    Case(
        "listing",
        "Listing 200,000 keys in 100 folders, 100 ms away",
        listing.measure,
        [Faster(2, ("one-folder",))],
    ),
    Case("idle", "Nothing new, 100,000 files known", idle.ingest_again, [Under(5)]),
    Case(
        "history", "1,000 new files, 1,000,000 known", history.measure, [Within(1.5, "none-known")]
    ),
    Case(
        "deliveries",
        "One month of a bill replaced, 24 months in the table",
        deliveries.measure,
        [Within(1.3, "one-month")],
    ),
    Case("tenfold-files", "50,000 files against 5,000", growth.files, TENFOLD),
    Case("tenfold-bytes", "1 GB against 100 MB", growth.size, TENFOLD),
    Case(
        "tenfold-partitions",
        "One file over 1,000 partitions, 500 MB against 50 MB",
        growth.partitions,
        TENFOLD,
    ),
    Case(
        "start", "Start-up", idle.start, [Under(1.4, side="one-file"), Under(0.85, side="status")]
    ),
    Case("stages", "An idle stage", idle.stages, [Under(2, side=name) for name in idle.STAGES]),
    Case("watch", "From a file's arrival to its commit", watch.delay, [Under(5)]),
    Case(
        "watch-commits",
        "A watcher's round, commits 901 to 1,000 against 301 to 400",
        watch.commits,
        [Within(1.2, "tenth-4", side="tenth-10")],
    ),
    Case(
        "estimates",
        "An estimate of the time against the load",
        estimates.measure,
        [Reported(name, side=f"{name}-estimated") for name in estimates.INPUTS],
    ),
    Case("workers", "32 workers claiming and staging", workers.measure, [Rate(5000)]),
    Case(
        "api",
        "The slowest API read at p95: 3.65 million files, 20 clients",
        api.measure,
        [Under(0.1)],
    ),
]
