"""What differs between Airflow 2 and 3."""

from typing import Any

from airflow.providers.common.compat.sdk import (
    DAG,
    AirflowException,
    AirflowFailException,
    AirflowSkipException,
    Asset,
    Context,
    Param,
    TaskGroup,
    task,
)
from airflow.providers.common.compat.version_compat import AIRFLOW_V_3_0_PLUS

try:
    from airflow.sdk import CronDataIntervalTimetable
except ImportError:
    from airflow.timetables.interval import CronDataIntervalTimetable  # type: ignore[assignment]

if AIRFLOW_V_3_0_PLUS:
    from airflow.providers.standard.operators.trigger_dagrun import TriggerDagRunOperator
else:
    from airflow.operators.trigger_dagrun import TriggerDagRunOperator  # type: ignore[import-not-found,no-redef]

__all__ = [
    "DAG",
    "MAPS_AT_RUN_TIME",
    "AirflowException",
    "AirflowFailException",
    "AirflowSkipException",
    "Asset",
    "Context",
    "CronDataIntervalTimetable",
    "Param",
    "TaskGroup",
    "TriggerDagRunOperator",
    "skip_mapped_from",
    "task",
    "task_state",
]

# Airflow 2's backfill command loses track of a task that is expanded during the run, and stops
# with "BackfillJob is deadlocked" (apache/airflow#33994). There, a run starts with a task for every
# shard that it may need, and the spare ones are skipped.
MAPS_AT_RUN_TIME: bool = AIRFLOW_V_3_0_PLUS


def skip_mapped_from(first_index: int, task_id: str, context: Context) -> None:
    """Airflow 2 only. Skips those copies of a mapped task, without using a worker for each."""
    dag_run: Any = context["dag_run"]
    for each in dag_run.get_task_instances():
        if each.task_id == task_id and each.map_index >= first_index:
            each.set_state("skipped")


def task_state(task_id: str, context: Context) -> str | None:
    """The state of another task of this run, such as "success"."""
    run: Any = context["dag_run"]
    if AIRFLOW_V_3_0_PLUS:
        states = context["ti"].get_task_states(run.dag_id, task_ids=[task_id], run_ids=[run.run_id])
        state: str | None = states.get(run.run_id, {}).get(task_id)
    else:
        state = getattr(run.get_task_instance(task_id), "state", None)
    return state
