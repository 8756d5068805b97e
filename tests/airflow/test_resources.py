"""Quotas, LimitRanges, full nodes and too little memory."""

import pytest

from harness.processes import wait_for

SHARD = "load.process-shard"


@pytest.mark.versions(2)
def test_quota_and_limit_range_admit_every_pod_once_it_has_a_cpu_limit(
    airflow, stack, ingestion, deploy_own_dag
):
    files = ingestion.land_many(2)
    quota = {"limits.cpu": "8", "limits.memory": "16Gi", "requests.cpu": "8"}

    with stack.namespace.quota(quota):
        deploy_own_dag()
        refused = airflow.trigger(ingestion.name).finished()
        with stack.namespace.limit_range(default={"cpu": "50m"}, max={"cpu": "2", "memory": "2Gi"}):
            deploy_own_dag({"LADING_CPU_LIMIT": "2"})
            admitted = airflow.trigger(ingestion.name).finished()

    assert (refused.state, admitted.state) == ("failed", "success")
    assert "must specify limits.cpu" in refused.log("load.discover")
    assert "LADING_CPU_LIMIT" in refused.log("load.discover")
    assert ingestion.rows() == ingestion.rows_of(files)


def test_shards_take_turns_in_a_quota_for_one_pod(airflow, stack, ingestion, deploy_own_dag):
    files = ingestion.land_many(3)
    deploy_own_dag()

    with stack.namespace.quota({"limits.memory": "3Gi"}):
        with ingestion.holding(files[0]):
            run = airflow.trigger(ingestion.name, shards=3)
            wait_for("shards to wait", lambda: run.log(SHARD).count("exceeded quota") >= 2)
        assert run.finished().state == "success"

    assert [(task.state, task.try_number) for task in run.tasks(SHARD)][:3] == [("success", 1)] * 3
    assert ingestion.rows() == ingestion.rows_of(files)


def test_shards_that_find_no_node_leave_the_files_to_the_one_that_did(
    airflow, ingestion, deploy_own_dag, stack, tmp_path
):
    files = ingestion.land_many(3)
    # No node has room for a second shard in the eyes of this rule, however large the cluster is.
    template = tmp_path / "pod.yaml"
    template.write_text(f"""
        spec:
          containers: [{{name: base}}]
          affinity:
            podAntiAffinity:
              requiredDuringSchedulingIgnoredDuringExecution:
                - topologyKey: kubernetes.io/os
                  labelSelector: {{matchLabels: {{dag_id: {ingestion.name}}}}}
        """)
    deploy_own_dag(
        {"LADING_POD_TEMPLATE_FILE": str(template), "LADING_STARTUP_TIMEOUT_SECONDS": "30"}
    )

    with ingestion.holding(files[0]):
        run = airflow.trigger(ingestion.name, shards=3)
        wait_for("two shards to give way", lambda: run.states(SHARD)[:3].count("skipped") == 2)

    assert run.finished().state == "success"
    assert sorted(run.states(SHARD)[:3]) == ["skipped", "skipped", "success"]
    assert "found no room, so it leaves the files to the others" in run.log(SHARD)
    assert ingestion.rows() == ingestion.rows_of(files)


@pytest.mark.versions(2)
@pytest.mark.parametrize(
    ("java_options", "cause"),
    [("-Xmx24m", "OutOfMemoryError"), ("-Xms400m -XX:+AlwaysPreTouch", "OOMKilled")],
    ids=["heap", "container"],
)
def test_pod_that_runs_out_of_memory_names_the_setting(
    airflow, ingestion, deploy_own_dag, tmp_path, java_options, cause
):
    template = tmp_path / "pod.yaml"
    template.write_text(f"""
        spec:
          containers: [{{name: base, env: [{{name: JAVA_TOOL_OPTIONS, value: {java_options}}}]}}]
        """)
    deploy_own_dag(
        {
            "LADING_POD_TEMPLATE_FILE": str(template),
            "LADING_DISCOVER_MEMORY": "256Mi",
            "LADING_RETRIES": "0",
        }
    )

    run = airflow.trigger(ingestion.name).finished()

    assert run.state == "failed"
    assert cause in run.log("load.discover")
    assert "ran out of memory, and its limit is 256Mi" in run.log("load.discover")
    assert "LADING_DISCOVER_MEMORY" in run.log("load.discover")
