"""Builds the DAGs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from lading_airflow.compat import (
    DAG,
    AirflowFailException,
    CronDataIntervalTimetable,
    Param,
    TriggerDagRunOperator,
    task,
)
from lading_airflow.operators import DispatchPodOperator, MaintainPodOperator
from lading_airflow.pod import pod_options
from lading_airflow.settings import Settings
from lading_airflow.specs import NAME_PATTERN, Spec, SpecError, spec_files
from lading_airflow.stages import add_stages, trigger_form

_RUN = "lading_run"
_MAINTAIN = "lading_maintain"
_DISPATCH = "lading_dispatch"
_API = "lading_api"
_SPEC_ERRORS = "lading_spec_errors"
_START_DATE = datetime(2024, 1, 1, tzinfo=UTC)
_MAX_TAG_LENGTH = 100
_AIRFLOW_MAX_ACTIVE_TASKS = 16


@dataclass(frozen=True)
class Built:
    dags: list[DAG]
    problems: list[str]


def register_dags(dag_file: dict[str, Any], specs: str | Path = "ingestions") -> None:
    """Puts a DAG for each spec, and Lading's own DAGs, into a DAG file.

    :param dag_file: that file's `globals()`
    :param specs: the folder of specs. A relative path starts at the folder of the DAG file.
    """
    folder = Path(dag_file["__file__"]).parent / specs
    built = build_dags(replace(Settings.read(), specs=folder))
    problems = built.problems if folder.is_dir() else [f"{folder}: There is no such folder."]
    dags = [*built.dags, _spec_errors_dag(problems)] if problems else built.dags
    # Airflow finds DAGs among a module's globals. The prefix keeps them off the other names.
    dag_file.update({f"dag:{dag.dag_id}": dag for dag in dags})


def build_dags(settings: Settings) -> Built:
    """Every DAG that can be built, and a line for each spec that gives none."""
    owners = dict.fromkeys((_RUN, _MAINTAIN, _DISPATCH, _API), "Lading itself")
    dags, problems = [], []
    for file in spec_files(settings.specs):
        where = str(file.relative_to(settings.specs))
        try:
            spec = Spec.read(file)
            if spec.name in owners:
                raise SpecError(f"The name {spec.name} is taken by {owners[spec.name]}.")
            dags.append(_ingestion_dag(spec, settings))
            owners[spec.name] = where
        except Exception as error:  # noqa: BLE001 - whatever one spec causes, the others go on
            problems.append(f"{where}: {error}")
    maintained = sorted({*(dag.dag_id for dag in dags), *settings.maintain_also})
    own = [_run_dag(settings), _dispatch_dag(settings), _maintain_dag(maintained, settings)]
    return Built([*dags, *own], problems)


def _ingestion_dag(spec: Spec, settings: Settings) -> DAG:
    with _dag(
        spec.name,
        spec.schedule,
        start_date=spec.start_date,
        labels=(f"{key}:{value}" for key, value in spec.labels.items()),
        description=f"Loads new files into {spec.table}",
        params=trigger_form(spec.max_shards),
        max_active_tasks=max(spec.max_shards, _AIRFLOW_MAX_ACTIVE_TASKS),
    ) as dag:
        add_stages(spec, settings)
    return dag


def _run_dag(settings: Settings) -> DAG:
    ingestion = Param(
        type="string",
        pattern=NAME_PATTERN,
        title="Ingestion",
        description="Its name, as `lading status` shows it.",
    )
    scheduled_date = Param(
        None,
        type=["null", "string"],
        format="date",
        title="Scheduled date",
        description=f"{_DISPATCH} sets it. Leave it empty.",
    )
    with _dag(
        _RUN,
        None,
        description="Runs any registered ingestion by name",
        params={
            "ingestion": ingestion,
            **trigger_form(),
            "scheduled_date": scheduled_date,
        },
        # It has no schedule, and the API's runs would wait for it in silence.
        is_paused_upon_creation=False,
        # Its runs are of different ingestions, which need not wait for each other.
        max_active_runs=16,
    ) as dag:
        add_stages(None, settings)
    return dag


def _dispatch_dag(settings: Settings) -> DAG:
    with _dag(
        _DISPATCH,
        settings.dispatch_schedule,
        description="Starts the API's ingestions on their schedules, and sends alerts",
    ) as dag:
        # The next run is as good as a retry, and comes as soon.
        options = pod_options(settings, "dispatch") | {"retries": 0}
        due = DispatchPodOperator(task_id="dispatch", **options)
        # A run stays due until its discover has begun, under the same id.
        TriggerDagRunOperator.partial(
            task_id="trigger", trigger_dag_id=_RUN, skip_when_already_exists=True
        ).expand_kwargs(due.output)
    return dag


def _maintain_dag(ingestions: list[str], settings: Settings) -> DAG:
    with _dag(
        _MAINTAIN,
        settings.maintain_schedule,
        description="Compacts the tables, expires snapshots and archives the ledger",
        max_active_tasks=4,
    ) as dag:
        for name in ingestions:
            MaintainPodOperator(task_id=name, ingestion=name, **pod_options(settings, "maintain"))
        MaintainPodOperator(task_id=_API, ingestion=None, **pod_options(settings, "maintain"))
    return dag


def _spec_errors_dag(problems: list[str]) -> DAG:
    """An import error would stop every DAG of the file, so a DAG that fails takes its place."""
    report = "\n".join(["These specs have no DAG until they are fixed:", *problems])

    def fail() -> None:
        raise AirflowFailException(report)

    with _dag(_SPEC_ERRORS, "@hourly", description=report, is_paused_upon_creation=False) as dag:
        task(task_id="report", retries=0)(fail)()
    return dag


def _dag(
    dag_id: str,
    cron: str | None,
    *,
    start_date: datetime = _START_DATE,
    labels: Iterable[str] = (),
    max_active_runs: int = 1,
    **options: Any,
) -> DAG:
    return DAG(
        dag_id,
        # Given a bare cron string, Airflow 2 and 3 would date the same run a day apart.
        schedule=CronDataIntervalTimetable(cron, timezone="UTC") if cron else None,
        start_date=start_date,
        catchup=False,
        max_active_runs=max_active_runs,
        tags=["lading", *(label[:_MAX_TAG_LENGTH] for label in labels)],
        auto_register=False,
        **options,
    )
