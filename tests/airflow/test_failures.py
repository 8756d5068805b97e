"""Lost pods, bad files and bad specs."""

import time

import psycopg
import pytest

from harness.docs import code_blocks
from harness.processes import wait_for

EVICTED = "The pod was evicted (EvictionByEvictionAPI)"


def test_killed_shard_is_retried_and_every_row_arrives_once(airflow, stack, ingestion, deploy):
    files = ingestion.land_many(12)
    deploy(run={"lease": "10s"})

    with ingestion.holding(files[-1]) as wait_for_a_read:
        run = airflow.trigger(ingestion.name, shards=1)
        wait_for_a_read()
        assert files[-1] in ingestion.files("PROCESSING")
        [pod] = stack.namespace.pods(ingestion.name, "process-shard")
        stack.namespace.delete(pod, grace_period_seconds=0)
        wait_for("the task to notice", lambda: run.tasks("process-shard")[0].try_number == 2)

    assert run.finished().state == "success"
    assert "The pod was deleted before it had finished." in run.log("process-shard")
    assert run.xcoms("process-shard", "pod_name") != [pod.metadata.name]
    assert ingestion.rows() == ingestion.rows_of(files)


def evict_and_see_it_end_within_its_grace_period(namespace, pod):
    namespace.evict(pod)
    evicted = time.monotonic()
    wait_for("the pod to end", lambda: not namespace.has(pod))
    assert time.monotonic() - evicted < pod.spec.termination_grace_period_seconds


@pytest.mark.essential
def test_evicted_shard_gives_its_files_back_and_its_log_says_why(airflow, stack, ingestion, deploy):
    files = ingestion.land_many(12)
    # Nobody could wait this lease out.
    deploy(run={"lease": "1d"})

    with ingestion.holding(files[-1]) as wait_for_a_read:
        run = airflow.trigger(ingestion.name, shards=1)
        wait_for_a_read()
        [pod] = stack.namespace.pods(ingestion.name, "process-shard")
        evict_and_see_it_end_within_its_grace_period(stack.namespace, pod)

    assert run.finished().state == "success"
    assert EVICTED in run.log("process-shard")
    assert "Told to stop" in run.log("process-shard")
    assert ingestion.rows() == ingestion.rows_of(files)


def test_evicted_reconcile_ends_at_once_and_its_log_says_why(airflow, stack, ingestion, deploy):
    files = ingestion.land_many(1)
    deploy()
    run = airflow.trigger(ingestion.name)
    wait_for("the ledger to exist", lambda: run.states("discover") == ["success"])

    with psycopg.connect(stack.ledger.url()) as blocker:
        blocker.execute("lock table run_files")
        waiting = "select 1 from pg_locks where not granted"
        wait_for("reconcile to wait", lambda: stack.ledger.query(waiting))
        [pod] = stack.namespace.pods(ingestion.name, "reconcile")
        evict_and_see_it_end_within_its_grace_period(stack.namespace, pod)

    assert run.finished().state == "success"
    assert EVICTED in run.log("reconcile")
    assert "Told to stop" in run.log("reconcile")
    assert ingestion.rows() == ingestion.rows_of(files)


@pytest.mark.versions(3)
def test_documented_drain_takes_the_pod_of_a_shard(airflow, stack, ingestion, deploy):
    [command] = code_blocks("kubernetes.md", "Draining a node")
    files = ingestion.land_many(1)
    deploy()

    with ingestion.holding(files[0]) as wait_for_a_read:
        run = airflow.trigger(ingestion.name)
        wait_for_a_read()
        [pod] = stack.namespace.pods(ingestion.name, "process-shard")
        # The node may have other people's pods.
        limits = [f"--pod-selector=dag_id={ingestion.name}", "--dry-run=server"]
        arguments = command.replace("NODE", pod.spec.node_name).split()[1:]
        printed = stack.namespace.kubectl(*arguments, *limits)

    assert f"evicting pod {stack.namespace.name}/{pod.metadata.name}" in printed
    assert run.finished().state == "success"


def test_too_many_bad_files_fail_the_run_and_the_good_ones_load(airflow, ingestion, deploy):
    good = ingestion.land_many(3)
    ingestion.land_bytes("bad.json", '{"id": -1}\n{"id": ')
    deploy()

    run = airflow.trigger(ingestion.name).finished()

    assert run.state == "failed"
    assert run.shard_states() == ["success"]
    assert [(task.state, task.try_number) for task in run.tasks("finalize")] == [("failed", 1)]
    assert "bad.json" in run.log("finalize")
    assert run.asset_events() == []
    assert ingestion.files("FAILED") == ["bad.json"]
    assert ingestion.rows() == ingestion.rows_of(good)


def test_form_retries_failed_files(airflow, ingestion, deploy):
    good = ingestion.land_many(1)
    ingestion.land_bytes("bad.json", '{"id": ')
    deploy(run={"max_failure_rate": 1})

    first = airflow.trigger(ingestion.name).finished()
    plain = airflow.trigger(ingestion.name).finished()
    retry = airflow.trigger(ingestion.name, retry_failed=True).finished()

    assert [run.xcoms("reconcile", "plan")[0]["files"] for run in (first, plain, retry)] == [
        2,
        0,
        1,
    ]
    assert ingestion.rows() == ingestion.rows_of(good)


def test_wrong_spec_fails_at_once_even_where_the_run_was_green_before(airflow, ingestion, deploy):
    files = ingestion.land_many(1)
    deploy()
    run = airflow.trigger(ingestion.name).finished()
    assert run.state == "success"

    ingestion.land("never-listed.json")
    deploy(source={"lookbak": "1d"})
    run.clear()

    assert run.finished().state == "failed"
    assert "lookback" in run.log("discover")
    assert [(task.state, task.try_number) for task in run.tasks("discover")] == [("failed", 2)]
    assert run.states("finalize") == ["failed"]
    assert ingestion.rows() == ingestion.rows_of(files)


def test_unreadable_spec_is_an_import_error_and_the_other_dags_run(airflow, ingestion, deploy):
    files = ingestion.land_many(1)
    broken = airflow.specs / "broken.yaml"
    broken.write_text("table: [")
    try:
        deploy()
        # Airflow 2 records import errors only when the scheduler parses a file, as after a change.
        (airflow.specs.parent / "lading_spec_errors.py").touch()
        [error] = wait_for("an import error", airflow.import_errors)
        run = airflow.trigger(ingestion.name).finished()
    finally:
        broken.unlink()

    assert "broken.yaml: Cannot parse line 1" in error
    assert run.state == "success"
    assert ingestion.rows() == ingestion.rows_of(files)
