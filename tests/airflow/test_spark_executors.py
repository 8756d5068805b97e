"""Spark's executors as pods, with the settings that the manual gives."""

import json
import re

import pytest
import yaml

from harness.docs import code_blocks
from harness.processes import wait_for


def land(ingestion, path, **values):
    rows = (json.dumps({"key": key, "value": value}) for key, value in values.items())
    ingestion.land_bytes(path, "\n".join(rows))


@pytest.mark.versions(3)
def test_merge_runs_on_executors_that_end_with_their_driver(
    airflow, stack, ingestion, deploy_own_dag
):
    values, variables = code_blocks("kubernetes.md", "Spark executors")
    values = yaml.safe_load(values)
    settings = [f"config.{name}={value}" for name, value in values.pop("config").items()]
    assert values == {"spark": {"enabled": True}}
    # The test's node has two cores.
    settings += [
        "spark.enabled=true",
        "config.LADING_SPARK_CONF_KUBERNETES_EXECUTOR_REQUEST_CORES=100m",
    ]
    table = {"name": ingestion.name, "mode": "merge", "keys": ["key"]}
    deploy_own_dag(dict(re.findall(r"(\w+)=(\S+)", variables)), table=table)

    def executors():
        return stack.namespace.labelled("spark-role=executor")

    with stack.namespace.upgraded(*settings):
        land(ingestion, "1.json", a=1, b=1)
        assert airflow.trigger(ingestion.name).finished().state == "success"
        wait_for("the executors to end", lambda: not executors())
        land(ingestion, "2.json", b=2, c=2)
        run = airflow.trigger(ingestion.name)
        [executor, *_] = wait_for("an executor", executors)
        assert run.finished().state == "success"
        wait_for("the executors to end", lambda: not executors())

    rows = ingestion.table.scan().to_arrow().to_pylist()
    assert sorted((row["key"], row["value"]) for row in rows) == [("a", 1), ("b", 2), ("c", 2)]
    assert executor.spec.containers[0].image == stack.namespace.cluster.image
    assert [executor.metadata.owner_references[0].name] == run.xcoms("load.finalize", "pod_name")
