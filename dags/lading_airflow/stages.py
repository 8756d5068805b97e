"""An ingestion's four tasks, in a DAG of its own or as a task group in any DAG."""

import inspect
from pathlib import Path
from typing import Any

from lading_airflow.compat import MAPS_AT_RUN_TIME, Asset, Param, TaskGroup
from lading_airflow.operators import (
    DiscoverPodOperator,
    FinalizePodOperator,
    ProcessShardPodOperator,
    ReconcilePodOperator,
)
from lading_airflow.pod import pod_options
from lading_airflow.settings import Settings
from lading_airflow.specs import DEFAULT_MAX_SHARDS, Spec, SpecError


def ingestion_task_group(
    spec_file: str | Path,
    *,
    group_id: str | None = None,
    settings: Settings | None = None,
    use_form: bool = False,
) -> TaskGroup:
    """Adds the ingestion to the DAG whose `with` block this is called in.

    :param spec_file: a relative path starts at the folder of the file that calls this
    :param group_id: by default the ingestion's name, with underscores for its dots
    :param settings: by default those of the LADING_* variables
    :param use_form: whether the DAG's params include `trigger_form()`, and should be obeyed
    """
    file = Path(inspect.stack(0)[1].filename).parent / spec_file
    try:
        spec = Spec.read(file)
    except SpecError as error:
        raise SpecError(f"{file}: {error}") from None
    with TaskGroup(group_id or spec.name.replace(".", "_"), tooltip=f"Loads {spec.table}") as group:
        add_stages(spec, settings or Settings.read(), group=group.group_id, use_form=use_form)
    return group


def add_stages(spec: Spec | None, settings: Settings, **options: Any) -> None:
    """Without a spec, the tasks run the ingestion that the trigger form names."""

    def stage(name: str) -> dict[str, Any]:
        ingestion = spec and spec.name
        return {"task_id": name, "ingestion": ingestion, **pod_options(settings, name), **options}

    discover = DiscoverPodOperator(spec_text=spec.text if spec else None, **stage("discover"))
    reconcile = ReconcilePodOperator(**stage("reconcile"))
    slots = list(range(spec.max_shards if spec else DEFAULT_MAX_SHARDS))
    shards = ProcessShardPodOperator.partial(**stage("process-shard")).expand(
        shard=reconcile.output if MAPS_AT_RUN_TIME else slots
    )
    tables = [Asset(uri=f"iceberg://{spec.table}")] if spec else []
    finalize = FinalizePodOperator(outlets=tables, **stage("finalize"))
    discover >> reconcile >> shards >> finalize


def trigger_form(max_shards: int = DEFAULT_MAX_SHARDS) -> dict[str, Param]:
    return {
        "date": Param(
            None,
            type=["null", "string"],
            format="date",
            title="Date",
            description="Load only this UTC date's files. Empty loads everything new.",
        ),
        "shards": Param(
            None,
            type=["null", "integer"],
            minimum=1,
            maximum=max_shards,
            title="Shards",
            description="How many pods read the files. Empty chooses by their number and size.",
        ),
        "retry_failed": Param(
            False,
            type="boolean",
            title="Retry failed files",
            description="Also read the files that failed in earlier runs.",
        ),
        "reload": Param(
            None,
            type=["null", "string"],
            title="Reload",
            description="A glob of loaded files to read again, replacing their rows.",
        ),
    }
