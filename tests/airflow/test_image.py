"""The image itself, in pods that no Airflow starts."""

import io
import json
import re

import pyarrow
import pyarrow.parquet
import pytest

from harness.stack import JAVA_OPTIONS
from harness.standin.runtimes import image_metadata

STAGES = {
    "DiscoverMain": ["--spec-variable=SPEC"],
    "ReconcileMain": [],
    "ProcessShardMain": ["--shard=0"],
    "FinalizeMain": [],
}


def run_mains(stack, ingestion, **variables):
    """Starts each stage by its own main class, and returns their logs."""
    java = image_metadata()[1]["Entrypoint"][:-1]
    return {
        main: stack.cluster.run(
            f"--ingestion={ingestion.name}",
            "--run-key=the-key",
            *options,
            command=[*java, f"io.lading.cli.{main}"],
            variables={"SPEC": ingestion.spec(), **variables},
        )
        for main, options in STAGES.items()
    }


@pytest.mark.essential
def test_four_mains_load_json_without_spark(stack, ingestion):
    files = ingestion.land_many(3)

    logs = run_mains(stack, ingestion, JAVA_TOOL_OPTIONS=f"{JAVA_OPTIONS} -verbose:class")

    assert ingestion.rows() == ingestion.rows_of(files)
    for main, log in logs.items():
        loaded = re.findall(r"\[class,load *\] (\S+)", log)
        assert f"io.lading.cli.{main}" in loaded
        assert [name for name in loaded if name.startswith("org.apache.spark.")] == []


def test_shard_logs_one_json_object_a_line_on_request(stack, ingestion):
    ingestion.land_many(3)

    lines = run_mains(stack, ingestion, LADING_LOG_FORMAT="json")["ProcessShardMain"].splitlines()

    events = [json.loads(line) for line in lines if not line.startswith("Picked up JAVA_TOOL")]
    assert {(event["run_key"], event["shard"]) for event in events} == {("the-key", "0")}


def test_spark_has_all_that_it_needs_in_the_trimmed_image(stack, ingestion):
    parquet = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table({"id": [1, 2, 39]}), parquet, compression="snappy")
    ingestion.land_bytes("ids.parquet", parquet.getvalue())
    run_mains(stack, ingestion)

    sql = f"select sum(id) as total from {ingestion.name} group by _source_file"
    assert '{"total":42}' in stack.cluster.run("query", sql, "--format=jsonl")


def test_heap_follows_the_memory_limit_and_the_user_is_not_root(stack, pytestconfig):
    flags = {"JAVA_TOOL_OPTIONS": "-XX:+PrintCommandLineFlags"}
    limit = 1024 * 2**20
    if pytestconfig.option.runtime == "process":
        # A plain process has no limit to read, so the JVM is told one.
        flags["JAVA_TOOL_OPTIONS"] += f" -XX:MaxRAM={limit}"

    log = stack.cluster.run("--help", variables=flags, memory=str(limit))

    heap = int(re.search(r"-XX:MaxHeapSize=(\d+)", log)[1])
    assert heap / limit == pytest.approx(0.7, abs=0.01)
    assert image_metadata()[1]["User"] == "1000:1000"
