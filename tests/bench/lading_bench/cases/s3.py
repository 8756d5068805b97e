"""Small files from a distant store, in a small heap, against fetching them one by one."""

from harness.processes import LOOPBACK, free_port, server
from lading_bench import sides
from lading_bench.commands import python
from lading_bench.home import ingest
from lading_bench.slow_s3 import BUCKET
from lading_bench.trial import Trial

DELAY_MILLISECONDS = 20


def measure(trial: Trial) -> None:
    source = trial.small_files(5000)
    trial.describe(source)
    port = free_port()
    address = f"{LOOPBACK}:{port}"
    store = python("slow_s3", source.folder, str(port), str(DELAY_MILLISECONDS))
    with server(store, trial.work / "s3.log", (LOOPBACK, port)):
        trial.in_turn(
            sides.lading(
                trial,
                source,
                command=ingest(f"s3://{BUCKET}/events/"),
                variables={"AWS_ENDPOINT_URL": f"http://{address}", **sides.SMALL_HEAP},
            ),
            sides.serial_fetch(trial, source, address, BUCKET),
        )
