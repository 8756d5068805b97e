"""The image itself, in pods that no Airflow starts."""

import io
import json
import os
import re
import tarfile

import pyarrow
import pyarrow.parquet
import pytest

from harness import REPOSITORY
from harness.stack import JAVA_OPTIONS

STAGES = {
    "DiscoverMain": ["--spec-variable=SPEC"],
    "ReconcileMain": [],
    "ProcessShardMain": ["--shard=0"],
    "FinalizeMain": [],
}


def image_configuration():
    with tarfile.open(REPOSITORY / "tasks/target/jib-image.tar") as archive:
        [manifest] = json.load(archive.extractfile("manifest.json"))
        return json.load(archive.extractfile(manifest["Config"]))["config"]


def run_mains(stack, ingestion, **variables):
    """Starts each stage by its own main class, and returns their logs."""
    java = image_configuration()["Entrypoint"][:-1]
    return {
        main: stack.namespace.run(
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
        assert "io.lading.ledger.Ledger source: shared objects file" in log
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
    assert '{"total":42}' in stack.namespace.run("query", sql, "--format=jsonl")


def test_heap_follows_the_memory_limit_and_the_user_is_not_root(stack):
    flags = {"JAVA_TOOL_OPTIONS": "-XX:+PrintCommandLineFlags"}
    limit = 1024 * 2**20

    log = stack.namespace.run("--help", variables=flags, memory=str(limit))

    heap = int(re.search(r"-XX:MaxHeapSize=(\d+)", log)[1])
    assert heap / limit == pytest.approx(0.7, abs=0.01)
    assert image_configuration()["User"] == "1000:1000"


def test_pod_of_2_gib_refines_2_gb_of_parquet_on_a_node_of_32_cores(stack, ingestion):
    # Two row groups of 128 MB, which is their usual size.
    files, rows = 8, 640_000
    for number in range(files):
        # Random bytes do not compress.
        noise = pyarrow.py_buffer(os.urandom(400 * rows))
        columns = {
            "id": range(number * rows, (number + 1) * rows),
            "noise": pyarrow.Array.from_buffers(pyarrow.binary(400), rows, [None, noise]),
        }
        parquet = io.BytesIO()
        pyarrow.parquet.write_table(pyarrow.table(columns), parquet, row_group_size=rows // 2)
        ingestion.land_bytes(f"{number}.parquet", parquet.getvalue())

    run_mains(
        stack,
        ingestion,
        SPEC=ingestion.spec(transforms=[{"drop_nulls": ["id"]}]),
        JAVA_TOOL_OPTIONS="-XX:ActiveProcessorCount=32",
    )

    ids = ingestion.table.scan(selected_fields=["id"]).to_arrow()["id"]
    assert ids.sort().to_pylist() == list(range(files * rows))
