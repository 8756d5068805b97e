"""The example's own DAG, whose finalize runs Spark in the image."""

import re
import subprocess
import sys

import pytest

from harness import REPOSITORY
from harness import store as s3
from harness.ingestion import days_ago

NAME = "batch_air_quality_pipeline"


@pytest.mark.versions(3)
def test_a_day_is_refined_and_a_day_without_files_fails(airflow, stack):
    day = days_ago(3)
    stack.store.make_bucket("bronze")
    upload = [sys.executable, REPOSITORY / "examples/air-quality/upload.py", str(day)]
    subprocess.run(upload, env=s3.environment(stack.store.endpoint), check=True)

    airflow.set_paused(NAME, False)
    try:
        triggered = airflow.trigger(NAME, date=str(day)).finished()
        [scheduled] = [run for run in airflow.runs(NAME) if run.row.run_type == "scheduled"]
        scheduled = scheduled.finished()
    finally:
        airflow.set_paused(NAME, True)

    assert (triggered.state, scheduled.state) == ("success", "failed")
    assert re.search("has no files for .* source.require_files", scheduled.log())
    rows = stack.table("silver.air_quality").scan().to_arrow()
    assert set(rows["date"].to_pylist()) == {day}
    assert rows["aqi_value"].null_count == 0
