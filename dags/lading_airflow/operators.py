"""The stages as KubernetesPodOperator tasks.

Each adds a command line. Command lines are made when a task executes, after Jinja has run, so no
run id, parameter or spec is ever a template.
"""

import shlex
from datetime import UTC
from typing import Any

from airflow.providers.cncf.kubernetes.operators.pod import KubernetesPodOperator
from kubernetes.client import models as k8s

from lading_airflow.compat import (
    MAPS_AT_RUN_TIME,
    AirflowException,
    AirflowFailException,
    AirflowSkipException,
    Context,
    skip_mapped_from,
    task_state,
)
from lading_airflow.startup import Obstacle, ObstacleKind
from lading_airflow.supervision import PodSupervision

WRONG_USAGE = 2
PAUSED = 4
_SPEC_VARIABLE = "LADING_SPEC"


class LadingPodOperator(PodSupervision, KubernetesPodOperator):
    """Runs one `lading` command for an ingestion, or for the one that the trigger form names.

    :param group: the id of the task group that holds the four stages, if they are in one
    :param use_form: whether the DAG's params are Lading's trigger form
    """

    def __init__(
        self,
        *,
        ingestion: str | None,
        group: str | None = None,
        use_form: bool = True,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.ingestion = ingestion
        self.group = group
        self.use_form = use_form

    def command(self, context: Context) -> list[str]:
        raise NotImplementedError

    def failure_is_final(self, context: Context) -> bool:
        return self._exit_code() == WRONG_USAGE

    def execute_sync(self, context: Context) -> Any:
        command = self.command(context)
        self.log.info("Running lading %s", shlex.join(command))
        self.arguments = [_verbatim(argument) for argument in command]
        try:
            return super().execute_sync(context)
        except AirflowFailException:
            raise
        except AirflowException as error:
            if self.failure_is_final(context):
                raise AirflowFailException(f"A retry cannot help. {error}") from None
            raise

    def _stage(self, name: str, context: Context, **options: object) -> list[str]:
        """Joins each value to its option, so that none is read as an option or an @file."""
        ingestion = self.ingestion or context["params"]["ingestion"]
        # Run ids repeat from one DAG to the next, and several DAGs may hold an ingestion's group.
        key = (
            "/".join([self.dag_id, self.group, context["run_id"]])
            if self.group
            else context["run_id"]
        )
        given = {"ingestion": ingestion, "run_key": key, **options}
        return [name] + [
            f"--{option.replace('_', '-')}={value}"
            for option, value in given.items()
            if value not in (None, "")
        ]

    def _form(self, name: str, context: Context) -> Any:
        return context["params"].get(name) if self.use_form else None

    def _task_id_of(self, stage: str) -> str:
        return f"{self.group}.{stage}" if self.group else stage


class DiscoverPodOperator(LadingPodOperator):
    """Opens the run and lists the source. Without a spec, the ingestion must be registered."""

    def __init__(self, *, spec_text: str | None, **kwargs: Any) -> None:
        super().__init__(skip_on_exit_code=PAUSED, **kwargs)
        self.spec_text = spec_text

    def command(self, context: Context) -> list[str]:
        run_type = context["dag_run"].run_type
        if run_type == "backfill":
            dates = {"trigger": "backfill", "date": _own_date(context)}
        elif run_type == "scheduled":
            dates = {"trigger": "scheduled", "scheduled_date": _own_date(context)}
        elif scheduled_date := self._form("scheduled_date", context):
            dates = {"trigger": "scheduled", "scheduled_date": scheduled_date}
        else:
            dates = {"trigger": "manual", "date": self._form("date", context)}
        return self._stage(
            "discover",
            context,
            spec_variable=self.spec_text and _SPEC_VARIABLE,
            retry_failed="true" if self._form("retry_failed", context) else None,
            reload=self._form("reload", context),
            **dates,
        )

    def execute_sync(self, context: Context) -> None:
        if self.spec_text:
            self.env_vars = [k8s.V1EnvVar(name=_SPEC_VARIABLE, value=_verbatim(self.spec_text))]
        super().execute_sync(context)


class ReconcilePodOperator(LadingPodOperator):
    """Queues the files, and returns the shard numbers to map over."""

    result_field = "shards"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(do_xcom_push=True, **kwargs)

    def command(self, context: Context) -> list[str]:
        return self._stage("reconcile", context, shards=self._form("shards", context))

    def execute_sync(self, context: Context) -> list[int]:
        plan = super().execute_sync(context)
        context["ti"].xcom_push(key="plan", value=plan)
        if not MAPS_AT_RUN_TIME:
            skip_mapped_from(plan["shards"], self._task_id_of("process-shard"), context)
        return list(range(plan["shards"]))


class ProcessShardPodOperator(LadingPodOperator):
    """Stages files until the run's queue is empty."""

    _others_have_run = False

    def __init__(self, *, shard: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.shard = shard

    def command(self, context: Context) -> list[str]:
        return self._stage("process-shard", context, shard=self.shard)

    def while_without_room(self) -> None:
        if self._others_have_run or not self.pod_request_obj:
            return
        own = self.pod_request_obj.metadata
        selector = ",".join(f"{key}={own.labels[key]}" for key in ("dag_id", "task_id", "run_id"))
        running = self.client.list_namespaced_pod(
            own.namespace, label_selector=selector, field_selector="status.phase=Running"
        )
        self._others_have_run = bool(running.items)

    def failure_to_start(self, obstacle: Obstacle) -> Exception:
        # Any one shard empties the queue, and finalize checks that it is empty.
        if obstacle.kind is ObstacleKind.NO_ROOM and self._others_have_run:
            return AirflowSkipException(
                f"This shard found no room, so it leaves the files to the others: {obstacle}"
            )
        return super().failure_to_start(obstacle)


class FinalizePodOperator(LadingPodOperator):
    """Publishes, gives the ledger's verdict, and puts the run's totals on the asset event."""

    result_field = "status"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(do_xcom_push=True, trigger_rule="all_done", **kwargs)

    def command(self, context: Context) -> list[str]:
        return self._stage("finalize", context)

    def failure_is_final(self, context: Context) -> bool:
        # A result means that the run has been judged. A pod that could not judge leaves none.
        judged = bool(self._result and self._result["status"] == "FAILED")
        opened = task_state(self._task_id_of("discover"), context) == "success"
        return judged or not opened or super().failure_is_final(context)

    def execute_sync(self, context: Context) -> Any:
        discover = task_state(self._task_id_of("discover"), context)
        if discover == "skipped":
            raise AirflowSkipException(
                "discover was skipped, as it is when the ingestion is paused."
            )
        if discover == "upstream_failed":
            raise AirflowFailException("A task before discover failed, so nothing was loaded.")
        run = super().execute_sync(context)
        # A cleared run keeps its id. If discover then fails, the ledger's verdict is the old one.
        if discover != "success":
            raise AirflowFailException("discover failed, so nothing was loaded. See its log.")
        for table in self.outlets:
            context["outlet_events"][table].extra = {
                total: run[total]
                for total in ("files_processed", "records_ingested", "snapshot_id")
            }
        return run


class MaintainPodOperator(LadingPodOperator):
    """Compacts and cleans up an ingestion, or else all of the API's. An unknown one is skipped."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(skip_on_exit_code=WRONG_USAGE, **kwargs)

    def command(self, context: Context) -> list[str]:
        return ["maintain", self.ingestion or "--api"]

    def failure_is_final(self, context: Context) -> bool:
        # The provider's skip is an AirflowException too, and must stay a skip.
        return False


class DispatchPodOperator(LadingPodOperator):
    """Sends alerts, and returns the arguments of a trigger for each ingestion that is due."""

    result_field = "due"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(ingestion=None, do_xcom_push=True, **kwargs)

    def command(self, context: Context) -> list[str]:
        return ["dispatch"]

    def execute_sync(self, context: Context) -> list[dict[str, object]]:
        return [
            {
                "trigger_run_id": due["run_key"],
                "conf": {"ingestion": due["ingestion"], "scheduled_date": due["scheduled_date"]},
            }
            for due in super().execute_sync(context)["due"]
        ]


def _own_date(context: Context) -> str:
    start = context.get("data_interval_start")
    if start is None:
        raise AirflowFailException(f"Cannot date the run {context['run_id']}: it has no interval.")
    return str(start.astimezone(UTC).date())


def _verbatim(text: str) -> str:
    """Kubernetes would replace $(NAME) with that variable, even a secret one. $$ is its escape."""
    return text.replace("$", "$$")
