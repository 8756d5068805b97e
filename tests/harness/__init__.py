"""Real Airflow, PostgreSQL and S3 servers on this machine, and a namespace for the pods."""

from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
