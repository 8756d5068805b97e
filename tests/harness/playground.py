"""`make airflow`: the tests' set-up with sample files, until Ctrl-C."""

import argparse
import json
import secrets
import signal
from contextlib import ExitStack, suppress

import yaml

from harness.airflow import VERSIONS, Airflow
from harness.cluster import Cluster, add_cluster_options
from harness.ingestion import days_ago
from harness.stack import stack


def _land_samples(store):
    for day in map(days_ago, range(5)):
        for hour in range(0, 24, 4):
            at = f"{day}T{hour:02}:00:00Z"
            events = ({"at": at, "user": n, "event": ("view", "click")[n % 2]} for n in range(500))
            store.put(f"events/dt={day}/{hour:02}.json", "\n".join(map(json.dumps, events)))


def _start_today(file):
    """Otherwise unpausing starts a scheduled run, which leaves the person's own run nothing."""
    spec = yaml.safe_load(file.read_text())
    spec["run"]["start_date"] = days_ago(0)
    file.write_text(yaml.safe_dump(spec))


def _add_user(airflow):
    password = secrets.token_urlsafe(9)
    names = [f"--{field}=admin" for field in ("username", "firstname", "lastname")]
    details = ["--role=Admin", "--email=admin@example.com", f"--password={password}"]
    airflow.cli("users", "create", *names, *details)
    return f"Sign in as admin, with the password {password}"


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--version", type=int, choices=VERSIONS, required=True)
    parser.add_argument("--port", type=int, required=True)
    add_cluster_options(parser.add_argument)
    options = parser.parse_args()
    version = options.version
    print(f"Starting Airflow {version}.", flush=True)
    with ExitStack() as running:
        below = running.enter_context(stack(Cluster.of(options)))
        _land_samples(below.store)
        airflow = Airflow(version, below, options.port).with_lading(below.namespace)
        _start_today(airflow.specs / "raw.events.yaml")
        running.enter_context(airflow.running())
        if version == 2:
            print(_add_user(airflow))
            running.enter_context(airflow.web_server())
        print(f"Open {airflow.url}/dags/raw.events and press Trigger.")
        print("Five days of files wait in s3://landing/events/")
        print(f"The pods run in the namespace {below.namespace.name}.")
        print("Ctrl-C stops everything and deletes its data.", flush=True)
        signal.pause()


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        main()
