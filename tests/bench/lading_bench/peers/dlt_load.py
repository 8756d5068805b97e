"""dlt's filesystem source into Iceberg: dlt_load SOURCE OUTPUT"""

import os
import sys
from pathlib import Path

import dlt
from dlt.sources.filesystem import filesystem, read_jsonl


def load(source: Path, output: Path) -> None:
    # dlt normalises on several cores only if its extract step leaves several files.
    dlt.config["normalize.workers"] = len(os.sched_getaffinity(0))
    dlt.config["sources.data_writer.file_max_items"] = 100_000
    dlt.config["data_writer.disable_compression"] = True
    events = filesystem(bucket_url=str(source), file_glob="*.json") | read_jsonl()
    # Without the hint, each tag becomes a row of a second table.
    events.apply_hints(columns={"tags": {"data_type": "json"}})
    pipeline = dlt.pipeline(
        pipeline_name="bench",
        pipelines_dir=str(output / "pipelines"),
        destination=dlt.destinations.filesystem(str(output)),
        dataset_name="bench",
    )
    pipeline.run(events.with_name("events"), table_format="iceberg")


if __name__ == "__main__":
    load(Path(sys.argv[1]), Path(sys.argv[2]))
