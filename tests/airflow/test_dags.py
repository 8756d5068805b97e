"""The DAGs as each Airflow version parses them. No server runs."""

import json

import pytest
import yaml

from harness import REPOSITORY
from harness.airflow import bare_environment, binaries
from harness.processes import run

pytestmark = pytest.mark.essential

EXAMPLE = "batch_air_quality_pipeline"
OWN = ["lading_dispatch", "lading_maintain", "lading_run"]


@pytest.fixture
def parse(version, tmp_path):
    def parse(folder=REPOSITORY / "dags", **settings):
        output = tmp_path / "dags.json"
        environment = {
            **bare_environment(version, tmp_path),
            "PYTHONPATH": f"{REPOSITORY}/dags:{REPOSITORY}/tests",
            "AIRFLOW_CONN_KUBERNETES_DEFAULT": "kubernetes://",
            "AIRFLOW__CORE__DAGBAG_IMPORT_TIMEOUT": "300",
            **settings,
        }
        command = [binaries(version) / "python", "-m", "harness.describe_dags", folder, output]
        run(command, env=environment)
        return json.loads(output.read_text())

    return parse


def manifest(name):
    return yaml.safe_load((REPOSITORY / f"docker/kubernetes/{name}.yaml").read_text())


def test_defaults_give_a_daily_dag_of_four_pods_that_fit_the_manifests(parse):
    parsed = parse()

    assert parsed["errors"] == []
    assert sorted(parsed["dags"]) == [EXAMPLE, *OWN, "raw.events"]
    assert parsed["dags"][EXAMPLE]["cron"] == "0 2 * * *"
    dag = parsed["dags"]["raw.events"]
    assert (dag["cron"], dag["catchup"], dag["max_active_runs"]) == ("0 2 * * *", False, 1)
    assert dag["tags"] == ["lading", "team:analytics"]
    assert dag["form"] == {
        "date": ["null", "string"],
        "shards": ["null", "integer"],
        "retry_failed": "boolean",
        "reload": ["null", "string"],
    }
    assert {name: task["upstream"] for name, task in dag["tasks"].items()} == {
        "discover": [],
        "reconcile": ["discover"],
        "process-shard": ["reconcile"],
        "finalize": ["process-shard"],
    }
    for task in dag["tasks"].values():
        assert (task["is_pod"], task["retries"], task["retry_seconds"]) == (True, 3, 300)
    pod = dag["tasks"]["finalize"]["pod"]
    assert pod["metadata"]["namespace"] == manifest("namespace")["metadata"]["name"]
    assert pod["spec"]["serviceAccountName"] == manifest("service-account")["metadata"]["name"]
    assert pod["spec"]["containers"][0]["envFrom"] == [
        {"configMapRef": {"name": manifest("config-map")["metadata"]["name"]}},
        {"secretRef": {"name": manifest("secret.template")["metadata"]["name"]}},
    ]
    assert pod["spec"]["securityContext"]["runAsNonRoot"] is True
    assert [container["securityContext"] for container in pod["spec"]["containers"]] == [
        {
            "allowPrivilegeEscalation": False,
            "capabilities": {"drop": ["ALL"]},
            "readOnlyRootFilesystem": True,
        }
    ]


def test_settings_and_a_template_shape_the_pods(parse, tmp_path):
    template = tmp_path / "pod.yaml"
    template.write_text("spec: {nodeSelector: {pool: batch}, containers: [{name: base}]}")

    parsed = parse(
        LADING_NAMESPACE="data",
        LADING_IMAGE="team/lading:7",
        LADING_SERVICE_ACCOUNT="loader",
        LADING_SECRETS="ledger, vendor",
        LADING_CPU="4",
        LADING_MEMORY="8Gi",
        LADING_SPARK_ON_KUBERNETES="true",
        LADING_POD_TEMPLATE_FILE=str(template),
        LADING_MAINTAIN_ALSO="from.elsewhere",
    )

    tasks = parsed["dags"]["lading_maintain"]["tasks"]
    assert sorted(tasks) == [EXAMPLE, "from.elsewhere", "lading_api", "raw.events"]
    pod = tasks["raw.events"]["pod"]
    [container] = pod["spec"]["containers"]
    assert (pod["metadata"]["namespace"], pod["spec"]["serviceAccountName"]) == ("data", "loader")
    stages = parsed["dags"]["raw.events"]["tasks"]
    assert pod["spec"]["automountServiceAccountToken"] is True
    assert stages["finalize"]["pod"]["spec"]["automountServiceAccountToken"] is True
    assert stages["discover"]["pod"]["spec"]["automountServiceAccountToken"] is False
    assert pod["spec"]["nodeSelector"] == {"pool": "batch"}
    assert container["image"] == "team/lading:7"
    assert container["resources"] == {
        "requests": {"cpu": "4", "memory": "8Gi"},
        "limits": {"memory": "8Gi"},
    }
    assert container["envFrom"][1:] == [{"secretRef": {"name": n}} for n in ("ledger", "vendor")]


def test_broken_specs_are_reported_and_the_rest_keep_their_dags(parse, tmp_path):
    specs = tmp_path / "specs"
    specs.mkdir()
    for file, text in {
        "a.yaml": "{table: {name: raw.a}, run: {schedule: '@hourly'}}",
        "b.yaml": "table: {name: raw.a}",
        "c.yaml": "{name: lading_run, table: {name: raw.c}}",
        "d.yaml": "{table: {name: raw.d}, run: {start_date: 2024-02-30}}",
        "e.yaml": "[" * 5000,
        "f.yaml": "{name: two..dots, table: {name: raw.f}}",
        "z.json": '{"name": "Settings", "table": {"name": "raw.z"}}',
    }.items():
        (specs / file).write_text(text)

    parsed = parse(LADING_SPECS=str(specs))

    assert sorted(parsed["dags"]) == ["Settings", *OWN, "raw.a"]
    [error] = parsed["errors"]
    assert "b.yaml: The name raw.a is taken by a.yaml." in error
    assert "c.yaml: The name lading_run is taken by Lading itself." in error
    assert all(f"\n{file}.yaml: " in error for file in "def")


def test_users_files_get_their_dags_and_task_groups_from_the_package(parse, tmp_path):
    folder = tmp_path / "dags"
    (folder / "specs").mkdir(parents=True)
    (folder / "specs/a.yaml").write_text("table: {name: raw.a}")
    (folder / "specs/b.yaml").write_text("table: [")
    (folder / "all.py").write_text(
        "from lading_airflow.pipelines import register_dags\nregister_dags(globals(), 'specs')"
    )
    for name in "ab":
        (folder / f"own_{name}.py").write_text(
            "from lading_airflow.compat import DAG\n"
            "from lading_airflow.stages import ingestion_task_group\n"
            f"with DAG('own_{name}') as dag:\n"
            f"    ingestion_task_group('specs/{name}.yaml')"
        )

    parsed = parse(folder)

    assert sorted(parsed["dags"]) == [*OWN, "lading_spec_errors", "own_a", "raw.a"]
    assert "b.yaml: Cannot parse line 1" in parsed["dags"]["lading_spec_errors"]["description"]
    assert parsed["dags"]["own_a"]["tasks"]["raw_a.finalize"]["upstream"] == ["raw_a.process-shard"]
    [error] = parsed["errors"]
    assert "specs/b.yaml: Cannot parse line 1" in error
