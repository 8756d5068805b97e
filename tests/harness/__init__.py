"""Real Airflow, PostgreSQL and S3 servers, and a cluster for the pods, started on this machine."""

from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
IMAGE_ARCHIVE = REPOSITORY / "tasks/target/jib-image.tar"
