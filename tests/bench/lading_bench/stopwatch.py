"""Runs a command and prints what it took, as JSON: stopwatch.py COMMAND...

A child's peak memory starts at its parent's, so the parent is this small process.
"""

import json
import os
import sys
import time


def time_command(command: list[str]) -> int:
    start = time.perf_counter()
    output_to_stderr = [(os.POSIX_SPAWN_DUP2, 2, 1)]
    pid = os.posix_spawnp(command[0], command, os.environ, file_actions=output_to_stderr)
    _, status, usage = os.wait4(pid, 0)
    took = {
        "seconds": round(time.perf_counter() - start, 3),
        "cpu_seconds": round(usage.ru_utime + usage.ru_stime, 3),
        "peak_rss_mb": round(usage.ru_maxrss * 1024 / 1e6),
    }
    print(json.dumps(took))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(time_command(sys.argv[1:]))
