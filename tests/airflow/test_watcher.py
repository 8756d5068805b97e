"""The chart's watcher, which loads files with no DAG."""

import pytest

from harness.ingestion import Ingestion
from harness.processes import wait_for


@pytest.mark.essential
@pytest.mark.xdist_group("2")
def test_it_loads_files_as_they_arrive_and_its_removal_fails_no_run(stack):
    ingestion, namespace = Ingestion(stack), stack.namespace
    paths = ingestion.land("first.json")
    values = {
        "ingestion": ingestion.name,
        "spec.source.path": ingestion.source,
        "spec.table.name": ingestion.name,
        "interval": "1s",
    }

    def loaded():
        return sum(run.files_processed for run in ingestion.runs()) == len(paths)

    with namespace.upgraded(*(f"watchers.test.{key}={value}" for key, value in values.items())):
        [pod] = namespace.labelled("app.kubernetes.io/component=watch-test")
        wait_for("the first file", loaded)
        paths += ingestion.land("second.json")
        wait_for("the second file", loaded)
    wait_for("the watcher to end", lambda: not namespace.has(pod))

    assert ingestion.rows() == ingestion.rows_of(paths)
    assert [(run.trigger, run.status) for run in ingestion.runs()] == [("watch", "SUCCESS")] * 2
