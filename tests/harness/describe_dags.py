"""Prints the DAGs as JSON. It runs in an Airflow's own environment, with the real DagBag."""

import json
import sys

from airflow.providers.cncf.kubernetes.operators.pod import KubernetesPodOperator
from kubernetes.client import ApiClient

try:
    from airflow.dag_processing.dagbag import DagBag
except ImportError:
    from airflow.models.dagbag import DagBag


def _task(task):
    described = {
        "is_pod": issubclass(task.operator_class, KubernetesPodOperator),
        "upstream": sorted(task.upstream_task_ids),
        "retries": task.retries,
        "retry_seconds": task.retry_delay.total_seconds(),
    }
    if isinstance(task, KubernetesPodOperator):
        pod = task.build_pod_request_obj(dry_run=True)
        described["pod"] = ApiClient().sanitize_for_serialization(pod)
    return described


def _dag(dag):
    return {
        "cron": getattr(dag.timetable, "expression", None)
        or getattr(dag.timetable, "summary", None),
        "description": dag.description,
        "catchup": dag.catchup,
        "max_active_runs": dag.max_active_runs,
        "tags": sorted(dag.tags),
        "form": {name: dag.params.get_param(name).schema["type"] for name in dag.params},
        "tasks": {task.task_id: _task(task) for task in dag.tasks},
    }


if __name__ == "__main__":
    folder, output = sys.argv[1:]
    bag = DagBag(folder)
    dags = {dag_id: _dag(dag) for dag_id, dag in bag.dags.items()}
    with open(output, "w") as file:
        json.dump({"dags": dags, "errors": list(bag.import_errors.values())}, file)
