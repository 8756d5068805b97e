"""An S3 server process (moto) that can hold back the reads of one object."""

import logging
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import boto3

from harness.processes import free_port, module_server, wait_for

LANDING = "landing"
WAREHOUSE = "warehouse"
REGION = "us-east-1"
ACCESS_KEY = "test-access-key"
SECRET_KEY = "test-secret-key"


class Store:
    def __init__(self, endpoint, holds):
        self.endpoint = endpoint
        self._holds = holds
        self._client = boto3.client(
            "s3",
            endpoint_url=endpoint,
            region_name=REGION,
            aws_access_key_id=ACCESS_KEY,
            aws_secret_access_key=SECRET_KEY,
        )
        for bucket in (LANDING, WAREHOUSE):
            self.make_bucket(bucket)

    def make_bucket(self, name):
        self._client.create_bucket(Bucket=name)

    def put(self, key, body):
        self._client.put_object(Bucket=LANDING, Key=key, Body=body)

    @contextmanager
    def holding(self, key):
        """Reads of the object hang until the block ends. Yields a wait for the first of them."""
        hold = _hold(self._holds, f"/{LANDING}/{key}")
        hold.write_text("")
        try:
            yield lambda: wait_for(f"a read of {key}", hold.read_text)
        finally:
            hold.unlink()


def environment(endpoint):
    """The variables with which an AWS SDK reaches the store, and nothing else."""
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ACCESS_KEY_ID": ACCESS_KEY,
        "AWS_SECRET_ACCESS_KEY": SECRET_KEY,
        "AWS_REGION": REGION,
        "AWS_EC2_METADATA_DISABLED": "true",
    }


@contextmanager
def store(folder, host):
    folder.mkdir()
    port = free_port()
    with module_server(__name__, [host, port, folder], folder / "log", (host, port)):
        yield Store(f"http://{host}:{port}", folder)


def _hold(holds, path):
    return holds / quote(path, safe="")


def _serve(host, port, holds):
    from moto.server import create_backend_app
    from werkzeug.serving import run_simple

    s3 = create_backend_app("s3")

    def application(request, respond):
        path = request["PATH_INFO"]
        hold = _hold(holds, path)
        if request["REQUEST_METHOD"] == "GET" and path.startswith(f"/{LANDING}/") and hold.exists():
            with hold.open("r+") as file:
                file.write("reached")
            while hold.exists():
                time.sleep(0.1)
        return s3(request, respond)

    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    run_simple(host, port, application, threaded=True)


if __name__ == "__main__":
    _serve(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
