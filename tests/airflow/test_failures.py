"""Lost pods, bad files and bad specs."""

import time

import pytest

from harness.processes import wait_for


@pytest.mark.essential
def test_killed_shard_is_retried_and_every_row_arrives_once(airflow, stack, ingestion, deploy):
    files = ingestion.land_many(12)
    deploy(run={"lease": "10s"})

    with ingestion.holding(files[-1]) as wait_for_a_read:
        run = airflow.trigger(ingestion.name, shards=1)
        wait_for_a_read()
        assert files[-1] in ingestion.files("PROCESSING")
        [pod] = stack.cluster.pods(ingestion.name, "process-shard")
        stack.cluster.delete(pod, grace_period_seconds=0)
        wait_for("the task to notice", lambda: run.tasks("process-shard")[0].try_number == 2)

    assert run.finished().state == "success"
    assert run.xcoms("process-shard", "pod_name") != [pod.metadata.name]
    assert ingestion.rows() == ingestion.rows_of(files)


def test_terminated_shard_gives_its_files_back_within_the_grace_period(
    airflow, stack, ingestion, deploy
):
    files = ingestion.land_many(12)
    # Nobody could wait this lease out.
    deploy(run={"lease": "1d"})

    with ingestion.holding(files[-1]) as wait_for_a_read:
        run = airflow.trigger(ingestion.name, shards=1)
        wait_for_a_read()
        [pod] = stack.cluster.pods(ingestion.name, "process-shard")
        stack.cluster.delete(pod)
        deleted = time.monotonic()

        def gone():
            return pod.metadata.name not in {
                other.metadata.name for other in stack.cluster.pods(ingestion.name, "process-shard")
            }

        wait_for("the pod to end", gone)
        assert time.monotonic() - deleted < pod.spec.termination_grace_period_seconds

    assert run.finished().state == "success"
    assert ingestion.rows() == ingestion.rows_of(files)


@pytest.mark.essential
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
