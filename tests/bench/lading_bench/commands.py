"""The command lines of the sides, their environment, and how they are run and timed."""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from harness.processes import LOOPBACK, run
from lading_bench import REPOSITORY, TARGET, BenchError
from lading_bench.results import Timing

Command = Sequence[str | Path]

# No side may look for a real account, or report to its makers.
ISOLATION = {
    "AWS_ACCESS_KEY_ID": "bench",
    "AWS_SECRET_ACCESS_KEY": "bench",
    "AWS_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "RUNTIME__DLTHUB_TELEMETRY": "false",
    "SPARK_LOCAL_IP": LOOPBACK,
}


def lading(*arguments: str | Path) -> Command:
    return [REPOSITORY / "lading", *arguments]


def python(module: str, *arguments: str | Path) -> Command:
    return [sys.executable, "-m", f"lading_bench.{module}", *arguments]


def java(main: str, *arguments: str | Path, tuned: bool = False) -> Command:
    """One of tests/bench/java's classes, with the product's libraries and JVM options.

    tuned adds the compiler settings that Lading's own processes have.
    """
    built = REPOSITORY / "tasks/target"
    libraries = (built / "classpath").read_text().strip()
    options = TARGET / "java.options"
    options.write_text(f'-cp "{TARGET / "classes"}:{built / "lading.jar"}:{libraries}"')
    return [
        java_program(),
        f"@{REPOSITORY / 'tasks/src/main/jvm/jvm.options'}",
        *([f"@{REPOSITORY / 'tasks/src/main/jvm/tuning.options'}"] if tuned else []),
        f"@{options}",
        "-Dlading.log.level=error",
        main,
        *arguments,
    ]


def java_program() -> str:
    home = os.environ.get("JAVA_HOME")
    return f"{home}/bin/java" if home else "java"


def environment(variables: Mapping[str, str]) -> dict[str, str]:
    """Of the caller's settings, only the JVM's are in it."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name == "LADING_JAVA_OPTS" or not name.startswith(("LADING_", "AWS_"))
    }
    return {**inherited, **ISOLATION, **variables}


def execute(command: Command, variables: Mapping[str, str]) -> str:
    """Returns the command's standard output."""
    try:
        return str(run(list(map(str, command)), env=environment(variables)))
    except RuntimeError as failure:
        raise BenchError(str(failure)) from failure


def timed(command: Command, variables: Mapping[str, str]) -> Timing:
    # Otherwise the command's first fsync pays for what was written in preparing for it.
    os.sync()
    stopwatch = [sys.executable, "-IS", str(Path(__file__).with_name("stopwatch.py"))]
    return Timing(**json.loads(execute([*stopwatch, *command], variables)))
