"""Everything below Airflow: the ledger, the store and a namespace, wired together."""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness.namespace import Namespace
from harness.postgres import USER, Database, postgres, scratch_folder
from harness.store import ACCESS_KEY, REGION, SECRET_KEY, WAREHOUSE, Store, store
from harness.tables import read_table

# The optimizing compiler only costs time in a JVM that lives for seconds.
JAVA_OPTIONS = "-XX:TieredStopAtLevel=1"


@dataclass(frozen=True)
class Stack:
    folder: Path
    ledger: Database
    store: Store
    namespace: Namespace
    # What every pod is given.
    variables: dict

    def table(self, name):
        return read_table(self.ledger, self.store, name)


@contextmanager
def stack(cluster):
    host = cluster.host_address
    with ExitStack() as running:
        folder = running.enter_context(scratch_folder())
        ledger = running.enter_context(postgres(folder / "postgres", host)).create("lading")
        s3 = running.enter_context(store(folder / "store", host))
        variables = {
            "LADING_DB_URL": f"jdbc:postgresql://{host}:{ledger.port}/{ledger.name}",
            "LADING_WAREHOUSE": f"s3://{WAREHOUSE}/lading",
            "AWS_ENDPOINT_URL": s3.endpoint,
            "AWS_REGION": REGION,
            "AWS_EC2_METADATA_DISABLED": "true",
            "JAVA_TOOL_OPTIONS": JAVA_OPTIONS,
        }
        secrets = {
            "LADING_DB_USER": USER,
            "LADING_DB_PASSWORD": ledger.password,
            "AWS_ACCESS_KEY_ID": ACCESS_KEY,
            "AWS_SECRET_ACCESS_KEY": SECRET_KEY,
        }
        namespace = running.enter_context(Namespace(cluster, folder).installed(variables, secrets))
        yield Stack(folder, ledger, s3, namespace, variables | secrets)
