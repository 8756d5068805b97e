"""Pods that cannot start, and runs that no finalize ends."""

import json

import pytest

from harness.processes import wait_for

MOUNTS_A_SECRET = """
spec:
  containers: [{name: base, volumeMounts: [{name: key, mountPath: /key}]}]
  volumes: [{name: key, secret: {secretName: absent}}]
"""


def assert_fails_without_a_retry(run, stage, *causes):
    assert run.finished().state == "failed"
    assert [(task.state, task.try_number) for task in run.tasks(stage)] == [("failed", 1)]
    assert [task.try_number for task in run.tasks("load.finalize")] == [1]
    [error, *_] = [line for line in run.log(stage).splitlines() if "there is no retry" in line]
    assert all(cause in error for cause in causes), error


def test_missing_secret_fails_without_a_retry(airflow, ingestion, deploy_own_dag):
    deploy_own_dag({"LADING_SECRETS": "lading, absent"})

    run = airflow.trigger(ingestion.name)

    assert_fails_without_a_retry(run, "load.discover", '"absent" not found', "LADING_SECRETS")


@pytest.mark.versions(2)
@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("LADING_CONFIG_MAPS", "absent", 'configmap "absent" not found'),
        ("LADING_IMAGE", "{image}-absent", "Image cannot be pulled"),
        ("LADING_SERVICE_ACCOUNT", "absent", 'serviceaccount "absent" not found'),
        ("LADING_NAMESPACE", "default", "lading-pod-launcher"),
        ("LADING_POD_TEMPLATE_FILE", "{template}", 'secret "absent" not found'),
    ],
    ids=["config-map", "image", "service-account", "role", "volume"],
)
def test_other_mistakes_fail_without_a_retry(
    airflow, cluster, ingestion, deploy_own_dag, tmp_path, variable, value, cause
):
    template = tmp_path / "pod.yaml"
    template.write_text(MOUNTS_A_SECRET)
    deploy_own_dag({variable: value.format(image=cluster.image, template=template)})

    assert_fails_without_a_retry(airflow.trigger(ingestion.name), "load.discover", cause)


def last_run_as_lading_shows_it(stack, ingestion):
    log = stack.namespace.run("runs", ingestion.name, "--json")
    return json.loads(log[log.index("[\n") :])[0]


def assert_is_abandoned(stack, ingestion):
    def ended():
        run = last_run_as_lading_shows_it(stack, ingestion)
        return run["status"] != "RUNNING" and run

    run = wait_for("the run to be ended", ended)
    assert run["status"] == "FAILED"
    assert "run.abandon_after" in run["errors"][0]


@pytest.mark.versions(3)
def test_run_whose_finalize_cannot_start_is_ended_and_the_next_loads_its_files(
    airflow, stack, ingestion, deploy_own_dag
):
    files = ingestion.land_many(2)
    deploy_own_dag({"LADING_FINALIZE_MEMORY": "64Gi"}, run={"abandon_after": "2s"})

    with stack.namespace.quota({"limits.memory": "16Gi"}):
        run = airflow.trigger(ingestion.name)
        assert_fails_without_a_retry(run, "load.finalize", "exceeded quota", "LADING_MEMORY")
    assert_is_abandoned(stack, ingestion)

    deploy_own_dag()
    assert airflow.trigger(ingestion.name).finished().state == "success"
    assert ingestion.rows() == ingestion.rows_of(files)


@pytest.mark.versions(3)
@pytest.mark.parametrize("deleted", [False, True], ids=["marked-failed", "deleted"])
def test_run_whose_dag_run_is_stopped_is_ended(airflow, stack, ingestion, deploy, deleted):
    files = ingestion.land_many(2)
    deploy(run={"abandon_after": "4s"})

    with ingestion.holding(files[0]) as wait_for_a_read:
        run = airflow.trigger(ingestion.name)
        wait_for_a_read()
        assert last_run_as_lading_shows_it(stack, ingestion)["status"] == "RUNNING"
        address = f"dags/{run.dag_id}/dagRuns/{run.id}"
        # Airflow deletes no run that is still running.
        airflow.request("PATCH", address, {"state": "failed"})
        if deleted:
            airflow.request("DELETE", address)
        assert_is_abandoned(stack, ingestion)

    assert airflow.trigger(ingestion.name).finished().state == "success"
    assert ingestion.rows() == ingestion.rows_of(files)
