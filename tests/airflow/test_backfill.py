"""Backfills, each with its Airflow version's own command."""

from datetime import date, timedelta

import pytest

from harness.ingestion import DATE_LAYOUT


def dates(count):
    """Across the end of a month, and a leap day."""
    return [date(2024, 2, 28) + timedelta(days=day) for day in range(count)]


@pytest.mark.essential
def test_three_days_load_their_own_files_and_a_repeat_loads_only_the_late_one(
    airflow, ingestion, deploy
):
    first, middle, last = dates(3)
    # A different number of files each day tells which run loaded which.
    files = [
        *ingestion.land_date(first, files=1),
        *ingestion.land_date(middle, files=2),
        *ingestion.land_date(last, files=3),
    ]
    ingestion.land_date(first - timedelta(days=1))
    ingestion.land_date(last + timedelta(days=1))
    deploy(source={"date_layout": DATE_LAYOUT})

    runs = airflow.backfill(ingestion.name, first, last)

    assert [run.row.data_interval_start.date() for run in runs] == [first, middle, last]
    assert [run.state for run in runs] == ["success"] * 3
    assert [run.result["files_processed"] for run in runs] == [1, 2, 3]
    assert ingestion.rows() == ingestion.rows_of(files)

    files += ingestion.land(f"dt={middle}/late.json")
    repeats = airflow.backfill(ingestion.name, first, last, again=True)

    assert [run.state for run in repeats] == ["success"] * 3
    assert [run.result["files_processed"] for run in repeats] == [0, 1, 0]
    assert ingestion.rows() == ingestion.rows_of(files)


# Airflow 2 backfills one date at a time.
@pytest.mark.versions(3)
def test_ten_dates_at_once_load_every_row_once(airflow, ingestion, deploy):
    days = dates(10)
    files = [path for day in days for path in ingestion.land_date(day)]
    deploy(source={"date_layout": DATE_LAYOUT})

    runs = airflow.backfill(ingestion.name, days[0], days[-1])

    assert [run.state for run in runs] == ["success"] * 10
    assert max(run.row.start_date for run in runs) < min(run.row.end_date for run in runs)
    assert ingestion.rows() == ingestion.rows_of(files)
