"""The whole example on this machine: an S3 server, three days of readings, a run, two readers."""

import json
import logging
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import boto3
import pyarrow as pa
from deltalake import DeltaTable, QueryBuilder
from moto.server import ThreadedMotoServer

from upload import BUCKET, upload

HERE = Path(__file__).resolve().parent
NAME = "batch_air_quality_pipeline"
QUERY = """
select date, country_code, count(*) readings, max(aqi_value) worst_aqi
from {table} group by date, country_code order by date, country_code
"""


@contextmanager
def bronze_bucket() -> Iterator[None]:
    """Points this process's AWS variables at an empty bucket in memory."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        del os.environ[name]
    os.environ.update(
        AWS_ENDPOINT_URL=f"http://127.0.0.1:{server.get_host_and_port()[1]}",
        AWS_ACCESS_KEY_ID="example",
        AWS_SECRET_ACCESS_KEY="example",
        AWS_DEFAULT_REGION="us-east-1",
        AWS_EC2_METADATA_DISABLED="true",
    )
    try:
        boto3.client("s3").create_bucket(Bucket=BUCKET)
        yield
    finally:
        server.stop()


def lading(*arguments: str) -> str:
    command = [str(HERE.parents[1] / "lading"), *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def read_as_delta(metadata_location: str, query: str) -> list[dict[str, object]]:
    """The Delta table is the Iceberg table's own folder. The query knows it as silver."""
    table = DeltaTable(metadata_location.rsplit("/metadata/", 1)[0])
    batches = QueryBuilder().register("silver", table).execute(query).read_all()
    rows: list[dict[str, object]] = pa.table(batches).to_pylist()
    return rows


def main() -> None:
    with bronze_bucket():
        for day in (1, 2, 3):
            print(upload(date(2026, 1, day), seed=1), flush=True)
        lading("apply", str(HERE / "spec.yaml"))
        run = json.loads(lading("run", NAME, "--json"))
    print(f"Loaded {run['records_ingested']} readings. As Iceberg, with Spark:", flush=True)
    print(lading("query", QUERY.format(table="silver.air_quality")))
    print("As Delta, with delta-rs:")
    for row in read_as_delta(run["metadata_location"], QUERY.format(table="silver")):
        print(*row.values(), sep="  ")


if __name__ == "__main__":
    main()
