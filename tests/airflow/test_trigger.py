"""Runs that a person or the scheduler starts."""

import re
from contextlib import ExitStack

import pytest

from harness.ingestion import DATE_LAYOUT, ROWS_PER_FILE, days_ago
from harness.processes import wait_for


@pytest.mark.essential
def test_manual_run_loads_on_three_shards_and_the_next_finds_nothing(
    airflow, stack, ingestion, deploy
):
    # A worker claims 128 files at a time, so while no read returns, it takes three to hold these.
    files = ingestion.land_many(300)
    deploy()

    with ExitStack() as holds:
        for path in files:
            holds.enter_context(ingestion.holding(path))
        run = airflow.trigger(ingestion.name, shards=3)
        wait_for("the ledger to exist", lambda: run.states("discover") == ["success"])
        wait_for("three shards to claim files", lambda: ingestion.files("PROCESSING") == files)

    assert run.finished().state == "success"
    assert set(re.findall(r"shard=(\d+) .* Staged ", run.log("process-shard"))) == {"0", "1", "2"}
    assert ingestion.rows() == ingestion.rows_of(files)
    assert run.shard_states() == ["success"] * 3
    assert len(set(run.xcoms("process-shard", "pod_name"))) == 3
    [snapshot] = ingestion.table.snapshots()
    [event] = run.asset_events()
    assert event.uri.rstrip("/") == f"iceberg://{ingestion.name}"
    assert event.extra == {
        "files_processed": 300,
        "records_ingested": 300 * ROWS_PER_FILE,
        "snapshot_id": snapshot.snapshot_id,
    }
    assert stack.ledger.password not in run.log()

    idle = airflow.trigger(ingestion.name).finished()

    assert idle.state == "success"
    assert idle.shard_states() == []
    assert idle.xcoms("process-shard", "pod_name") == []
    assert ingestion.rows() == ingestion.rows_of(files)
    assert ingestion.table.snapshots() == [snapshot]


@pytest.mark.essential
def test_scheduler_starts_one_run_that_takes_everything_new(airflow, ingestion, deploy):
    files = ingestion.land_date(days_ago(0)) + ingestion.land_date(days_ago(30))
    deploy(source={"date_layout": DATE_LAYOUT}, run={"start_date": days_ago(60)})

    run = wait_for("a scheduled run", lambda: airflow.runs(ingestion.name))[0].finished()

    assert (run.row.run_type, run.state) == ("scheduled", "success")
    assert ingestion.rows() == ingestion.rows_of(files)
    start, end = run.row.data_interval_start, run.row.data_interval_end
    assert (start.hour, (end - start).days, (run.row.start_date - end).days) == (2, 1, 0)
    assert f"--scheduled-date={start.date()}" in run.log("discover")
    assert len(airflow.runs(ingestion.name)) == 1


def test_form_limits_a_run_to_its_date_and_require_files_fails_an_empty_one(
    airflow, ingestion, deploy
):
    wanted = ingestion.land_date("2025-03-01")
    ingestion.land_date("2025-03-02")
    deploy(source={"date_layout": DATE_LAYOUT, "require_files": True})

    run = airflow.trigger(ingestion.name, date="2025-03-01").finished()
    empty = airflow.trigger(ingestion.name, date="2025-03-03").finished()

    assert (run.state, empty.state) == ("success", "failed")
    assert "require_files" in empty.log("finalize")
    assert ingestion.rows() == ingestion.rows_of(wanted)


def test_late_files_arrive_within_the_lookback_and_later_ones_with_a_full_listing(
    airflow, ingestion, deploy
):
    source = {"date_layout": DATE_LAYOUT, "lookback": "3d"}
    first = ingestion.land_date(days_ago(0))
    deploy(source=source)
    assert airflow.trigger(ingestion.name).finished().state == "success"
    late, very_late = ingestion.land_date(days_ago(2)), ingestion.land_date(days_ago(20))

    assert airflow.trigger(ingestion.name).finished().state == "success"
    assert ingestion.rows() == ingestion.rows_of(first + late)

    deploy(source={**source, "full_listing_every": "1s"})
    assert airflow.trigger(ingestion.name).finished().state == "success"
    assert ingestion.rows() == ingestion.rows_of(first + late + very_late)


def test_registered_ingestion_runs_by_name_and_texts_stay_texts(airflow, stack, ingestion, deploy):
    """Jinja, Kubernetes and a shell would each change this text, were they to interpret it."""
    odd = "é {{ 1 + 1 }} $(LADING_DB_USER) $$ `id`"
    glob = "@{#x#} $(LADING_DB_USER) `id`"
    files = ingestion.land("plain.json", "@#x# $(LADING_DB_USER) `id`")
    deploy(table={"name": ingestion.name, "properties": {"comment": odd}})
    assert airflow.trigger(ingestion.name).finished().state == "success"
    assert ingestion.table.properties["comment"] == odd

    airflow.set_paused("lading_run", False)
    files += ingestion.land("new.json")
    run_id = f"by-name:+{ingestion.name}"
    run = airflow.trigger("lading_run", run_id, ingestion=ingestion.name, reload=glob).finished()

    assert run.state == "success"
    assert run.result["files_processed"] == 2
    assert ingestion.rows() == ingestion.rows_of(files)

    wrong = airflow.trigger("lading_run", ingestion=ingestion.name, reload="{").finished()

    assert "not a glob" in wrong.log("discover")
    assert [(task.state, task.try_number) for task in wrong.tasks("finalize")] == [("failed", 1)]
