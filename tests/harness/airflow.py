"""A real Airflow on PostgreSQL.

It is driven by its own command line, and observed through its database and its task logs.
"""

import json
import os
import secrets
import shutil
from contextlib import ExitStack, contextmanager
from urllib.request import ProxyHandler, Request, build_opener

from harness import REPOSITORY
from harness.processes import LOOPBACK, free_port, run, server, wait_for

VERSIONS = (2, 3)


def binaries(version):
    return REPOSITORY / f".venv/airflow{version}/bin"


def bare_environment(version, home):
    """This process's environment, without any setting that points at someone's real systems."""
    foreign = ("AIRFLOW", "LADING_", "AWS_", "KUBE", "PYTHON")
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith(foreign)},
        "PATH": f"{binaries(version)}{os.pathsep}{os.environ['PATH']}",
        "AIRFLOW_HOME": str(home),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "AIRFLOW__USAGE_DATA_COLLECTION__ENABLED": "false",
    }


class Airflow:
    def __init__(self, version, stack, port=None):
        name = f"airflow{version}_{secrets.token_hex(2)}"
        self.version = version
        self.home = stack.folder / name
        self.dags = self.home / "dags"
        self.specs = self.dags / "ingestions"
        self.port = port or free_port()
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.database = stack.ledger.create(name)
        self.home.mkdir(mode=0o700)
        self.dags.mkdir()
        self.environment = {
            **bare_environment(version, self.home),
            "AIRFLOW__DATABASE__SQL_ALCHEMY_CONN": self.database.url("postgresql+psycopg2"),
            "AIRFLOW__CORE__EXECUTOR": "LocalExecutor",
            "AIRFLOW__CORE__PARALLELISM": "10",
            "AIRFLOW__CORE__DAGBAG_IMPORT_TIMEOUT": "300",
            **self._version_settings(),
        }

    def with_lading(self, namespace):
        """Copies dags/, and points it at the namespace."""
        shutil.copytree(REPOSITORY / "dags", self.dags, dirs_exist_ok=True)
        self.environment |= {
            "KUBECONFIG": str(namespace.airflow_kubeconfig),
            "LADING_NAMESPACE": namespace.name,
            "LADING_IMAGE": namespace.cluster.image,
            "LADING_CPU": "100m",
            # A shard then has one worker on any node, which holds a known number of files.
            "LADING_PROCESS_SHARD_CPU_LIMIT": "1",
            "LADING_RETRIES": "1",
            "LADING_RETRY_DELAY_SECONDS": "1",
        }
        return self

    def _version_settings(self):
        # reparse() reads the DAG folder when it has changed, which spares the cores meanwhile.
        parser = "AIRFLOW__SCHEDULER" if self.version == 2 else "AIRFLOW__DAG_PROCESSOR"
        settings = {f"{parser}__MIN_FILE_PROCESS_INTERVAL": "86400"}
        if self.version == 2:
            return settings | {
                "AIRFLOW__CORE__DAG_FILE_PROCESSOR_TIMEOUT": "300",
                "AIRFLOW__API__AUTH_BACKENDS": "airflow.api.auth.backend.basic_auth",
            }
        return settings | {
            "AIRFLOW__DAG_PROCESSOR__DAG_FILE_PROCESSOR_TIMEOUT": "300",
            "AIRFLOW__API__BASE_URL": self.url,
            "AIRFLOW__API_AUTH__JWT_SECRET": secrets.token_hex(32),
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_ALL_ADMINS": "true",
            "AIRFLOW__WORKERS__EXECUTION_API_TIMEOUT": "120",
        }

    @contextmanager
    def running(self):
        self.cli("db", "migrate")
        with ExitStack() as servers:
            if self.version == 3:
                servers.enter_context(self.web_server())
                servers.enter_context(self._server("dag-processor"))
            servers.enter_context(self._server("scheduler", "--skip-serve-logs"))
            if any(self.dags.iterdir()):
                wait_for("the DAGs", lambda: self.database.query("select 1 from serialized_dag"))
            yield self

    def web_server(self):
        command = ["webserver", "--hostname"] if self.version == 2 else ["api-server", "--host"]
        options = [LOOPBACK, f"--port={self.port}", "--workers=1"]
        return self._server(*command, *options, address=(LOOPBACK, self.port))

    @contextmanager
    def rest_api(self):
        """Gives the variables with which Lading's server reaches it."""
        password = secrets.token_hex(8)
        with ExitStack() as servers:
            if self.version == 2:
                # It creates the roles as it starts.
                servers.enter_context(self.web_server())
                account = ["--username=lading", "--firstname=-", "--lastname=-", "--email=a@b.c"]
                self.cli("users", "create", "--role=Op", f"--password={password}", *account)
            yield {
                "LADING_AIRFLOW_URL": self.url,
                "LADING_AIRFLOW_USER": "lading",
                "LADING_AIRFLOW_PASSWORD": password,
            }

    def _server(self, name, *options, address=None):
        command, log = ["airflow", name, *options], self.home / f"{name}.log"
        return server(command, log, address, env=self.environment, cwd=self.home)

    def cli(self, *arguments):
        return run(["airflow", *arguments], env=self.environment, cwd=self.home)

    def request(self, method, path, body=None):
        """Airflow 3 only. Does what a button in its web page does."""
        send = build_opener(ProxyHandler({})).open
        with send(f"{self.url}/auth/token") as reply:
            token = json.load(reply)["access_token"]
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        data = body and json.dumps(body).encode()
        send(Request(f"{self.url}/api/v2/{path}", data, headers, method=method)).close()

    def reparse(self):
        self.cli("dags", "reserialize")

    def set_paused(self, dag_id, paused):
        self.database.query("update dag set is_paused = %s where dag_id = %s", paused, dag_id)

    def trigger(self, dag_id, run_id=None, **form):
        run_id = run_id or f"manual__{secrets.token_hex(4)}"
        self.cli("dags", "trigger", dag_id, f"--run-id={run_id}", f"--conf={json.dumps(form)}")
        return Run(self, dag_id, run_id)

    def backfill(self, dag_id, first, last, again=False):
        """Backfills those dates with this version's own command, and returns the finished runs."""
        end = f"{last}T23:59"
        if self.version == 2:
            redo = ["--reset-dagruns", "--yes"] if again else []
            self.cli("dags", "backfill", dag_id, "-s", str(first), "-e", end, *redo)
        else:
            redo = ["--reprocess-behavior=completed"] if again else []
            dates = [f"--from-date={first}", f"--to-date={end}"]
            self.cli("backfill", "create", f"--dag-id={dag_id}", *dates, *redo)
            unfinished = "select id from backfill where completed_at is null"
            wait_for("the backfill", lambda: not self.database.query(unfinished))
        return [run.finished() for run in self.runs(dag_id, "backfill")]

    def runs(self, dag_id, run_type="%"):
        found = self.database.query(
            "select run_id from dag_run where dag_id = %s and run_type like %s"
            " order by data_interval_start",
            dag_id,
            run_type,
        )
        return [Run(self, dag_id, row.run_id) for row in found]

    def import_errors(self):
        return [
            row.stacktrace for row in self.database.query("select stacktrace from import_error")
        ]


class Run:
    def __init__(self, airflow, dag_id, run_id):
        self._airflow = airflow
        self.dag_id = dag_id
        self.id = run_id

    def __repr__(self):
        return f"Run({self.dag_id}, {self.id})"

    def _select(self, columns, table, rest=""):
        sql = f"select {columns} from {table} where dag_id = %s and run_id = %s {rest}"
        return self._airflow.database.query(sql, self.dag_id, self.id)

    @property
    def row(self):
        return self._select("*", "dag_run")[0]

    @property
    def state(self):
        return self.row.state

    def finished(self):
        wait_for(f"{self} to end", lambda: self.state in ("success", "failed"))
        return self

    def clear(self):
        """Runs it again under the same id, with every other run of its DAG."""
        self._airflow.cli("tasks", "clear", "--yes", self.dag_id)

    def tasks(self, task_id):
        rows = self._select("task_id, state, try_number", "task_instance", "order by map_index")
        return [row for row in rows if row.task_id == task_id]

    def states(self, task_id):
        return [task.state for task in self.tasks(task_id)]

    def shard_states(self):
        """The states of the shards that were not skipped."""
        return [state for state in self.states("process-shard") if state != "skipped"]

    def xcoms(self, task_id, key):
        rows = self._select("task_id, key, value", "xcom", "order by map_index")
        values = [row.value for row in rows if (row.task_id, row.key) == (task_id, key)]
        return [json.loads(value) for value in values] if self._airflow.version == 2 else values

    @property
    def result(self):
        """What finalize reported."""
        [result] = self.xcoms("finalize", "return_value")
        return result

    def asset_events(self):
        asset = "dataset" if self._airflow.version == 2 else "asset"
        return self._airflow.database.query(
            f"select a.uri, e.extra from {asset}_event e join {asset} a on a.id = e.{asset}_id"
            " where source_dag_id = %s and source_run_id = %s",
            self.dag_id,
            self.id,
        )

    def log(self, task_id="*"):
        folder = self._airflow.home / f"logs/dag_id={self.dag_id}/run_id={self.id}"
        files = sorted(folder.glob(f"task_id={task_id}/**/*.log"))
        return "\n".join(self._text(line) for f in files for line in f.read_text().splitlines())

    def _text(self, line):
        if self._airflow.version == 2:
            return line
        event = json.loads(line)
        errors = [error["exc_value"] for error in event.get("error_detail") or []]
        # Airflow 3 shows a skip's reason as a field of the line.
        return " ".join([str(event.get("event")), event.get("reason") or "", *errors]).strip()
