"""Everything below Airflow: the ledger, the store and the cluster, wired together."""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness.cluster import Cluster
from harness.postgres import USER, Database, postgres, scratch_folder
from harness.processes import LOOPBACK
from harness.standin import standin
from harness.standin.runtimes import image_metadata
from harness.store import ACCESS_KEY, REGION, SECRET_KEY, WAREHOUSE, Store, store
from harness.tables import read_table

# The optimizing compiler only costs time in a JVM that lives for seconds. With one processor, a
# shard has one worker on any machine.
JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:ActiveProcessorCount=1"


@dataclass(frozen=True)
class Stack:
    folder: Path
    ledger: Database
    store: Store
    cluster: Cluster
    airflow_kubeconfig: Path
    # What every pod is given.
    variables: dict

    def table(self, name):
        return read_table(self.ledger, self.store, name)


@contextmanager
def stack(runtime, kubeconfig=None, image=None, host=LOOPBACK):
    """With a kubeconfig, pods run on that cluster and reach this machine at host."""
    with ExitStack() as running:
        folder = running.enter_context(scratch_folder())
        ledger = running.enter_context(postgres(folder / "postgres", host)).create("lading")
        s3 = running.enter_context(store(folder / "store", host))
        own, airflows = kubeconfig, kubeconfig
        if not kubeconfig:
            own, airflows = running.enter_context(standin(folder / "cluster", runtime))
        cluster = Cluster(own, image or image_metadata()[0]["RepoTags"][0])
        variables = {
            "LADING_DB_URL": f"jdbc:postgresql://{host}:{ledger.port}/{ledger.name}",
            "LADING_WAREHOUSE": f"s3://{WAREHOUSE}/lading",
            "AWS_ENDPOINT_URL": s3.endpoint,
            "AWS_REGION": REGION,
            "AWS_EC2_METADATA_DISABLED": "true",
            "SPARK_LOCAL_IP": LOOPBACK,
            "JAVA_TOOL_OPTIONS": JAVA_OPTIONS,
        }
        secrets = {
            "LADING_DB_USER": USER,
            "LADING_DB_PASSWORD": ledger.password,
            "AWS_ACCESS_KEY_ID": ACCESS_KEY,
            "AWS_SECRET_ACCESS_KEY": SECRET_KEY,
        }
        running.enter_context(cluster.configured(variables, secrets))
        yield Stack(folder, ledger, s3, cluster, airflows, variables | secrets)
