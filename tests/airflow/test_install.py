"""The steps of docs/kubernetes.md, run as they are written on a cluster without Lading."""

import os
import re
import shutil
from contextlib import ExitStack

import pytest

from harness import REPOSITORY
from harness.airflow import Airflow, binaries
from harness.cluster import CLIENTS
from harness.docs import code_blocks
from harness.ingestion import days_ago
from harness.processes import run, wait_for

# Both use the namespace `lading`, so they take turns on one worker.
pytestmark = pytest.mark.xdist_group("2")


@pytest.fixture
def variables(cluster, stack, ingestion, tmp_path):
    """This test's values for the variables that the manual begins with."""
    given, *_ = code_blocks("kubernetes.md", "Install")
    pod = stack.variables
    values = {
        # A tag of its own, so that the run fails unless these steps push it.
        "LADING_IMAGE": f"{cluster.image}-{ingestion.name}",
        "DB_URL": pod["LADING_DB_URL"],
        "DB_USER": pod["LADING_DB_USER"],
        "DB_PASSWORD": pod["LADING_DB_PASSWORD"],
        "ACCESS_KEY": pod["AWS_ACCESS_KEY_ID"],
        "SECRET_KEY": pod["AWS_SECRET_ACCESS_KEY"],
        "REGION": pod["AWS_REGION"],
        "S3_ENDPOINT": pod["AWS_ENDPOINT_URL"],
        "WAREHOUSE": pod["LADING_WAREHOUSE"],
        "SOURCE": ingestion.source,
        "AIRFLOW_NAMESPACE": f"{stack.namespace.name}-install",
        "AIRFLOW_ACCOUNT": "airflow-worker",
        "DAGS": str(tmp_path / "dags"),
    }
    assert re.findall(r"^(?:export )?(\w+)=", given, re.M) == list(values)
    with cluster.removing("lading"):
        yield values


def follow(steps, environment, folder=REPOSITORY):
    script = "\n".join(["trap 'jobs -p | xargs -r kill' EXIT", *steps])
    return run(["bash", "-euo", "pipefail", "-c", script], env=environment, cwd=folder)


def test_steps_lead_to_a_green_run_and_a_server_that_answers(
    cluster, stack, ingestion, variables, tmp_path
):
    files = ingestion.land_date(days_ago(1))
    airflow = Airflow(3, stack)
    # pip leaves the Airflow that the other tests share as it is.
    packages = tmp_path / "lib/python3.11/site-packages"
    pip = {"PIP_PYTHON": str(binaries(3) / "python"), "PIP_PREFIX": str(tmp_path)}
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools/pip").symlink_to(REPOSITORY / ".venv/uv/bin/pip")
    airflow.environment |= {"PYTHONPATH": str(packages), "LADING_IMAGE": variables["LADING_IMAGE"]}
    packages.mkdir(parents=True)

    with ExitStack() as running:
        account = variables["AIRFLOW_NAMESPACE"], variables["AIRFLOW_ACCOUNT"]
        kubeconfig = running.enter_context(cluster.account(*account, tmp_path / "kubeconfig"))
        airflow.environment["KUBECONFIG"] = str(kubeconfig)
        running.enter_context(airflow.running())
        path = os.pathsep.join([f"{tmp_path}/tools", str(CLIENTS), airflow.environment["PATH"]])
        shell = airflow.environment | variables | pip
        shell |= {"DAGS": str(airflow.dags), "PATH": path, "KUBECONFIG": cluster.kubeconfig}

        printed = follow(code_blocks("kubernetes.md", "Install")[1:], shell)

        [first] = wait_for("a scheduled run", lambda: airflow.runs("raw.events"))
        assert first.finished().state == "success", first.log()

    assert '"items":[' in printed
    rows = stack.table("raw.events").scan().to_arrow().to_pylist()
    assert sorted((row["_source_file"], row["id"]) for row in rows) == ingestion.rows_of(files)


def test_plain_manifests_give_a_server_that_is_ready(cluster, variables, tmp_path):
    shell = cluster.environment | variables
    folder = shutil.copytree(REPOSITORY / "docker/kubernetes", tmp_path / "docker/kubernetes")
    name, _, tag = cluster.image.rpartition(":")
    for file, example, own in [
        ("kustomization.yaml", "newName: lading", f"newName: '{name}', newTag: '{tag}'"),
        ("config-map.yaml", "jdbc:postgresql://postgres.example.com:5432/lading", shell["DB_URL"]),
        ("secret.template.yaml", "PASSWORD: replace-me", f"PASSWORD: '{shell['DB_PASSWORD']}'"),
    ]:
        (folder / file).write_text((folder / file).read_text().replace(example, own))
    (folder / "secret.template.yaml").rename(tmp_path / "lading-secret.yaml")

    steps = code_blocks("kubernetes.md", "Without Helm")
    printed = follow(steps, shell | {"HOME": str(tmp_path)}, tmp_path)

    assert 'deployment "lading-server" successfully rolled out' in printed
