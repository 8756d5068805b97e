"""Times Lading and its peers as whole processes, on the same input."""

from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[3]
TARGET = REPOSITORY / "tests/bench/target"


class BenchError(Exception):
    """A side failed or did other work than it should, so its time means nothing."""
