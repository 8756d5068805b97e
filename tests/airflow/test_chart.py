"""The Helm chart's objects. No cluster is needed."""

import pytest
import yaml

from harness import REPOSITORY
from harness.cluster import CHART, CLIENTS
from harness.processes import execute, run

pytestmark = pytest.mark.essential

EVERY_VALUE = f"--values={REPOSITORY}/tests/airflow/every-chart-value.yaml"
TEMPLATE = [CLIENTS / "helm", "template", "lading", CHART, "--namespace=lading"]


def by_kind_and_name(manifests):
    return {
        (each["kind"], each["metadata"]["name"]): each for each in yaml.safe_load_all(manifests)
    }


def test_values_reach_their_objects():
    objects = by_kind_and_name(run([*TEMPLATE, EVERY_VALUE]))

    account = objects["ServiceAccount", "loader"]
    assert list(account["metadata"]["annotations"]) == ["eks.amazonaws.com/role-arn"]
    assert account["imagePullSecrets"] == [{"name": "registry"}]
    variables = objects["ConfigMap", "lading"]["data"]
    assert variables["LADING_SPARK_CONF_SQL_SHUFFLE_PARTITIONS"] == "1000000"
    assert objects["RoleBinding", "lading-spark-driver"]["subjects"][0]["name"] == "loader"
    assert len(objects["RoleBinding", "lading-pod-launcher"]["subjects"]) == 2
    pod = objects["Deployment", "lading-server"]["spec"]["template"]
    [container] = pod["spec"]["containers"]
    names = [each["secretRef"]["name"] for each in container["envFrom"][2:]]
    assert names == ["ledger", "store", "tokens"]
    assert container["resources"]["limits"] == {"cpu": "1", "memory": "3Gi"}
    assert pod["spec"]["tolerations"] == [{"key": "services", "operator": "Exists"}]
    assert pod["metadata"]["labels"]["azure.workload.identity/use"] == "true"
    assert objects["Ingress", "lading-server"]["spec"]["rules"][0]["host"] == "lading.example.com"
    monitor = objects["ServiceMonitor", "lading-server"]
    service = objects["Service", "lading-server"]
    assert (
        monitor["spec"]["selector"]["matchLabels"].items() <= service["metadata"]["labels"].items()
    )
    assert monitor["spec"]["endpoints"][0]["authorization"]["credentials"] == {
        "name": "tokens",
        "key": "LADING_API_READ_TOKEN",
    }
    assert "Secret" not in {kind for kind, _ in objects}


def test_each_watcher_is_a_deployment():
    objects = by_kind_and_name(run([*TEMPLATE, EVERY_VALUE]))

    plain = objects["Deployment", "lading-watch-bills"]["spec"]["template"]["spec"]
    assert plain["containers"][0]["args"] == ["run", "raw.bills", "--watch"]
    assert "initContainers" not in plain
    [container] = objects["Deployment", "lading-watch-events"]["spec"]["template"]["spec"][
        "containers"
    ]
    assert container["args"] == ["run", "events", "--watch", "--interval=10s", "--settle=1m"]
    assert container["envFrom"][-1] == {"secretRef": {"name": "vendor"}}
    assert objects["ConfigMap", "lading-watch-events"]["data"] == {"LADING_PATIENCE": "5m"}
    spec = yaml.safe_load(objects["ConfigMap", "lading-spec-events"]["data"]["spec.json"])
    assert (spec["name"], spec["table"]) == ("events", {"name": "raw.events"})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("spark.enabled=true", "Name the image that you pushed"),
        ("image=a,server.replica=2", "'replica' not allowed"),
        ("image=a,watchers.a.interval=5s", "missing property 'ingestion'"),
        ("image=a,server.ingress.enabled=true", "/server/ingress/host"),
        ("image=a,airflow.subjects[0].kind=ServiceAccount,airflow.subjects[0].name=a", "namespace"),
    ],
)
def test_wrong_value_is_named(settings, message):
    refused = execute([*TEMPLATE, f"--set={settings}"])

    assert refused.returncode != 0
    assert message in refused.stderr


def test_plain_manifests_grant_what_the_chart_does():
    def rules(manifests):
        return by_kind_and_name(manifests)["Role", "lading-pod-launcher"]["rules"]

    plain = rules(run([CLIENTS / "kubectl", "kustomize", REPOSITORY / "docker/kubernetes"]))

    without_exec = [rule for rule in plain if rule["resources"] != ["pods/exec"]]
    assert without_exec == rules(run([*TEMPLATE, "--set=image=a"]))
