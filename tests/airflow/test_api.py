"""Runs of the REST API, which Airflow carries out."""

import pytest

from harness.ingestion import DATE_LAYOUT, days_ago
from harness.lading_server import lading_server
from harness.processes import wait_for
from harness.store import LANDING


@pytest.fixture(scope="session")
def api(airflow, stack):
    with airflow.rest_api() as access:
        variables = {**stack.variables, **access, "LADING_ALLOWED_SOURCES": f"s3://{LANDING}"}
        with lading_server(airflow.home / "lading.log", variables) as running:
            yield running


@pytest.mark.essential
@pytest.mark.usefixtures("deploy")
def test_a_requested_run_is_carried_out_by_airflow(airflow, api, ingestion):
    wanted = ingestion.land_date("2025-03-01")
    ingestion.land_date("2025-03-02")
    address = api.create(ingestion.spec(source={"date_layout": DATE_LAYOUT}))
    airflow.set_paused("lading_run", True)
    assert "paused in Airflow" in api.call("POST", f"{address}/run", status=409)["detail"]
    airflow.set_paused("lading_run", False)

    run = api.run(address, date="2025-03-01")

    assert (run["status"], run["trigger"], run["files_processed"]) == ("SUCCESS", "api", 2)
    [dag_run] = [each for each in airflow.runs("lading_run") if each.id == run["run_key"]]
    assert dag_run.finished().result["id"] == run["id"]
    assert ingestion.rows() == ingestion.rows_of(wanted)


@pytest.mark.usefixtures("deploy")
def test_the_dispatching_dag_runs_it_once_on_its_schedule(airflow, api, stack, ingestion):
    files = ingestion.land("a.json")
    address = api.create(ingestion.spec(run={"start_date": days_ago(9), "schedule": "@daily"}))
    stack.ledger.query(
        "update ingestions set scheduled_since = now() - interval '3 days' where name = %s",
        ingestion.name,
    )
    airflow.set_paused("lading_run", False)

    airflow.set_paused("lading_dispatch", False)

    [run] = wait_for("its run", lambda: api.call("GET", f"{address}/runs")["items"])
    run = api.ended(run)
    assert (run["status"], run["trigger"]) == ("SUCCESS", "scheduled")
    assert run["run_date"] == str(days_ago(1))
    assert ingestion.rows() == ingestion.rows_of(files)
    again = airflow.trigger("lading_dispatch").finished()
    assert (again.state, again.xcoms("dispatch", "return_value")) == ("success", [[]])


def test_a_spec_file_runs_in_its_own_dag_and_is_skipped_while_paused(
    airflow, api, ingestion, deploy
):
    files = ingestion.land("a.json")
    deploy()
    airflow.trigger(ingestion.name).finished()
    files += ingestion.land("b.json")
    address = f"/ingestions/{ingestion.name}"
    api.call("POST", f"{address}/pause")

    paused = airflow.trigger(ingestion.name).finished()

    assert (paused.state, paused.states("finalize")) == ("success", ["skipped"])
    assert ingestion.rows() == ingestion.rows_of(files[:1])
    api.call("POST", f"{address}/resume")
    assert api.run(address)["run_key"] in [run.id for run in airflow.runs(ingestion.name)]
    assert ingestion.rows() == ingestion.rows_of(files)
