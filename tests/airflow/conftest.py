import os
import signal

import pytest

from harness.airflow import VERSIONS, Airflow
from harness.ingestion import Ingestion
from harness.processes import LOOPBACK
from harness.stack import stack as start_stack
from harness.standin.runtimes import DESCRIPTIONS, RUNTIMES, available_runtime


def pytest_addoption(parser):
    add = parser.getgroup("lading").addoption
    add("--runtime", choices=RUNTIMES, default=available_runtime(), help="how pods are run")
    add("--kubeconfig", type=os.path.abspath, help="a real cluster to run the pods on")
    add("--image", help="with --kubeconfig: the image, as the cluster pulls it")
    add("--host-address", default=LOOPBACK, help="with --kubeconfig: this machine, for a pod")


def pytest_configure():
    # Being terminated stops the servers too, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def pytest_report_header(config):
    if config.option.kubeconfig:
        return f"Pods run on the cluster of {config.option.kubeconfig}."
    return f"Kubernetes is a stand-in. Each pod is {DESCRIPTIONS[config.option.runtime]}."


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
def stack(pytestconfig):
    option = pytestconfig.option
    with start_stack(option.runtime, option.kubeconfig, option.image, option.host_address) as below:
        yield below


@pytest.fixture(scope="session")
def airflow(version, stack):
    with Airflow(version, stack).running() as running:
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
        airflow.set_paused(dag_id, True)
        for run in airflow.runs(dag_id):
            print(run, run.state, run.log()[-20_000:], sep="\n")
