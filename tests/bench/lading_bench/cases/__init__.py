"""The cases, in the order in which they run and are reported."""

from collections.abc import Callable
from dataclasses import dataclass

from lading_bench.cases import api, deliveries, growth, history, idle, loading, s3, workers
from lading_bench.targets import Faster, Rate, Target, Under, Within
from lading_bench.trial import Trial

SPARK = ("spark-stream", "spark-batch")


@dataclass(frozen=True)
class Case:
    name: str
    work: str
    measure: Callable[[Trial], None]
    targets: list[Target]


TENFOLD: list[Target] = [Within(11, "once", side="tenfold")]

CASES = [
    Case("small", "5,000 small JSON files", loading.small, [Faster(5, SPARK), Faster(1, ("dlt",))]),
    Case("small-csv", "5,000 small CSV files", loading.small_csv, [Within(1.2, "as-json")]),
    Case("large", "8 JSON files, 500 MB", loading.large, [Faster(2, SPARK), Faster(1, ("dlt",))]),
    Case("csv", "The same rows as CSV", loading.csv, [Faster(2, SPARK)]),
    Case("gzip", "The same rows as gzipped JSON", loading.gzipped, [Faster(2, SPARK)]),
    Case("one-file", "One JSON file, 500 MB", loading.one_file, [Within(1.3, "eight-files")]),
    Case("parquet", "The same rows as Parquet", loading.parquet, [Within(1.2, "spark-batch")]),
    Case("s3", "5,000 small files from S3, 20 ms away", s3.measure, [Faster(5, ("serial-fetch",))]),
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
    Case("stages", "An idle stage", idle.stages, [Under(2, side=name) for name in idle.STAGES]),
    Case("workers", "32 workers claiming and staging", workers.measure, [Rate(5000)]),
    Case(
        "api",
        "The slowest API read at p95: 3.65 million files, 20 clients",
        api.measure,
        [Under(0.1)],
    ),
]
