import signal
import textwrap

import pytest

from harness.airflow import VERSIONS, Airflow
from harness.cluster import Cluster, add_cluster_options
from harness.ingestion import Ingestion
from harness.stack import stack as start_stack

OWN_DAG = """
import os
from unittest.mock import patch

from lading_airflow.compat import DAG, AirflowSkipException, task
from lading_airflow.settings import Settings
from lading_airflow.stages import ingestion_task_group, trigger_form

with patch.dict(os.environ, {variables!r}):
    settings = Settings.read()

with DAG({dag_id!r}, schedule=None, params=trigger_form()) as dag:
    load = ingestion_task_group({spec!r}, group_id="load", settings=settings, use_form={use_form})
{around}
"""


def pytest_addoption(parser):
    add_cluster_options(parser.getgroup("lading").addoption)


def pytest_configure():
    # Being terminated stops the servers too, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def pytest_generate_tests(metafunc):
    """A test runs on each Airflow version, or on those that it names. Each has its own worker."""
    if "version" in metafunc.fixturenames:
        only = metafunc.definition.get_closest_marker("versions")
        versions = [
            pytest.param(v, id=f"airflow{v}", marks=pytest.mark.xdist_group(str(v)))
            for v in (only.args if only else VERSIONS)
        ]
        metafunc.parametrize("version", versions, scope="session")


@pytest.fixture(scope="session")
def cluster(pytestconfig):
    return Cluster.of(pytestconfig.option)


@pytest.fixture(scope="session")
def stack(cluster):
    with start_stack(cluster) as below:
        yield below


@pytest.fixture(scope="session")
def airflow(version, stack):
    with Airflow(version, stack).with_lading(stack.namespace).running() as running:
        yield running


@pytest.fixture
def ingestion(stack):
    return Ingestion(stack)


@pytest.fixture
def deploy(airflow, ingestion):
    """Puts the spec among the DAGs and unpauses it. A failed test shows the task logs."""
    file = airflow.specs / f"{ingestion.name}.yaml"

    def deploy(**spec):
        file.write_text(ingestion.spec(**spec))
        airflow.reparse()
        airflow.set_paused(ingestion.name, False)

    yield deploy
    file.unlink(missing_ok=True)
    for dag_id in (ingestion.name, "lading_run", "lading_dispatch", "lading_maintain"):
        _pause_and_print_logs(airflow, dag_id)


@pytest.fixture
def deploy_own_dag(airflow, ingestion):
    """Deploys a user's DAG file, which has the ingestion as the task group `load`.

    Its `variables` are in force for this DAG alone, and `around` is more code for its body.
    """
    dag_file = airflow.dags / f"{ingestion.name.replace('.', '_')}.py"
    spec_file = dag_file.with_suffix(".yaml")

    def deploy_own_dag(variables=None, around="", use_form=True, **spec):
        spec_file.write_text(ingestion.spec(**spec))
        dag_file.write_text(
            OWN_DAG.format(
                dag_id=ingestion.name,
                variables=variables or {},
                spec=spec_file.name,
                use_form=use_form,
                around=textwrap.indent(textwrap.dedent(around), "    "),
            )
        )
        airflow.reparse()
        airflow.set_paused(ingestion.name, False)

    yield deploy_own_dag
    _pause_and_print_logs(airflow, ingestion.name)
    dag_file.unlink(missing_ok=True)


def _pause_and_print_logs(airflow, dag_id):
    airflow.set_paused(dag_id, True)
    for run in airflow.runs(dag_id):
        print(run, run.state, run.log()[-20_000:], sep="\n")
