"""Says what a result was measured on."""

import os
import platform
import re
from pathlib import Path

from lading_bench import REPOSITORY
from lading_bench.commands import execute, java_program


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    java = " ".join(execute([java_program(), "--version"], {}).split()[:2])
    return (
        f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}, "
        f"{memory:.0f} GiB, {platform.system()}, {java}"
    )


def commit() -> str:
    describe = ["git", "-C", str(REPOSITORY), "describe", "--always", "--dirty", "--exclude=*"]
    return execute(describe, {}).strip()
