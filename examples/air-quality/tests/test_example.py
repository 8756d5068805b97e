"""The example from outside. What its table should hold is worked out here, in plain Python."""

import json
import os
import subprocess
from datetime import date
from fractions import Fraction
from math import floor

import pytest
from pyiceberg.table import StaticTable

from demo import HERE, NAME, bronze_bucket, read_as_delta
from readings import readings
from upload import upload

FIRST, SECOND = date(2026, 1, 31), date(2026, 2, 1)
RANGES = {
    "pm25_value": (0, 500),
    "pm10_value": (0, 600),
    "latitude": (-90, 90),
    "longitude": (-180, 180),
}
BANDS = [
    ("0", "12", 0, 50, "Good"),
    ("12.1", "35.4", 51, 100, "Moderate"),
    ("35.5", "55.4", 101, 150, "Unhealthy for Sensitive Groups"),
    ("55.5", "150.4", 151, 200, "Unhealthy"),
    ("150.5", "250.4", 201, 300, "Very Unhealthy"),
    ("250.5", "350.4", 301, 400, "Hazardous"),
    ("350.5", "500.4", 401, 500, "Hazardous"),
]


def aqi(concentration):
    cut = Fraction(floor(Fraction(str(concentration)) * 10), 10)
    low, high, least, most, category = next(band for band in BANDS if cut <= Fraction(band[1]))
    index = least + (most - least) * (cut - Fraction(low)) / (Fraction(high) - Fraction(low))
    return {"aqi_value": floor(index + Fraction(1, 2)), "aqi_category": category}


def silver(day, seed):
    critical = ("city_id", "country_code", "timestamp", "pm25_value")
    whole = [row for row in readings(day, seed) if None not in (row[name] for name in critical)]
    last = {(row["city_id"], row["timestamp"]): row for row in whole}
    return {
        key: row
        | {name: row[name] and row[name].strip().upper() for name in ("city", "country_code")}
        | aqi(row["pm25_value"])
        | {"date": day, "year": day.year, "month": day.month, "day": day.day}
        for key, row in last.items()
        if all(
            row[name] is None or low <= row[name] <= high for name, (low, high) in RANGES.items()
        )
    }


def lading(*arguments, status=0):
    done = subprocess.run([HERE.parents[1] / "lading", *arguments], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout


def run(*arguments, status=0):
    return json.loads(lading("run", NAME, "--json", *arguments, status=status))


def reading(row):
    return row["city_id"], row["timestamp"]


def rows(result):
    found = StaticTable.from_metadata(result["metadata_location"]).scan().to_arrow().to_pylist()
    as_delta = read_as_delta(result["metadata_location"], "select * from silver")
    assert sorted(as_delta, key=reading) == sorted(found, key=reading)
    for row in found:
        assert row.pop("processed_at").date() == row.pop("processing_date")
        assert row.pop("_source_file").endswith(f"{row['date']:month=%m/day=%d}/data.parquet")
        del row["_ingested_at"]
    by_key = {reading(row): row for row in found}
    assert len(by_key) == len(found)
    return by_key


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("LADING_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("LADING_HOME", str(tmp_path))
    monkeypatch.setenv("LADING_JAVA_OPTS", "-XX:TieredStopAtLevel=1")


def test_silver_follows_bronze():
    with bronze_bucket():
        upload(FIRST, seed=1)
        upload(SECOND, seed=1)
        lading("apply", HERE / "spec.yaml")

        first = run()
        assert rows(first) == silver(FIRST, 1) | silver(SECOND, 1)
        dropped = {step["step"]: step["rows_dropped"] for step in first["transforms"]}
        assert all(dropped[step] for step in ("drop_nulls", "deduplicate", "validate_ranges"))
        assert first["records_ingested"] - sum(dropped.values()) == len(rows(first))
        partitioning = StaticTable.from_metadata(first["metadata_location"]).spec().fields
        assert [field.name for field in partitioning] == ["country_code", "date"]

        assert run("--date", str(FIRST))["metadata_location"] == first["metadata_location"]

        upload(FIRST, seed=2)
        assert rows(run("--date", str(FIRST))) == silver(FIRST, 2) | silver(SECOND, 1)

        empty = run("--date", "2026-02-02", status=1)
        assert empty["status"] == "FAILED"
        assert "has no files for 2026-02-02" in empty["errors"][0]
        lading("verify", NAME)
