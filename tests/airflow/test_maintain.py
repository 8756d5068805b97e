"""The weekly DAG."""

from harness.processes import wait_for


def test_weekly_run_compacts_each_table_and_skips_one_that_never_ran(
    airflow, stack, ingestion, deploy
):
    files = []
    for path in ("first.json", "second.json"):
        files += ingestion.land(path)
        stack.namespace.run("ingest", ingestion.source, f"--table={ingestion.name}")
    assert len(ingestion.table.scan().plan_files()) == 2
    deploy()

    airflow.set_paused("lading_maintain", False)
    run = wait_for("a scheduled run", lambda: airflow.runs("lading_maintain"))[0].finished()

    assert (run.row.run_type, run.state) == ("scheduled", "success")
    assert (run.row.data_interval_end - run.row.data_interval_start).days == 7
    assert (run.states(ingestion.name), run.states("raw.events")) == (["success"], ["skipped"])
    assert run.states("lading_api") == ["success"]
    assert len(ingestion.table.scan().plan_files()) == 1
    assert ingestion.rows() == ingestion.rows_of(files)
