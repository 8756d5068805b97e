"""Starts servers, and waits for things, always with a time limit."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from harness import REPOSITORY

LOOPBACK = "127.0.0.1"
# Generous, as a loaded machine is slow. Only a failing test waits this long.
PATIENCE_SECONDS = 900


def free_port():
    with socket.create_server((LOOPBACK, 0)) as server:
        return server.getsockname()[1]


def wait_for(what, probe, seconds=PATIENCE_SECONDS):
    """Returns the first true value of probe()."""
    deadline = time.monotonic() + seconds
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}")
        time.sleep(0.3)
    return value


def execute(command, **options):
    """Returns the ended process with what it printed, whatever its exit status."""
    return subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        **options,
    )


def run(command, **options):
    """Returns the command's standard output, or raises with all that it printed."""
    done = execute(command, **options)
    if done.returncode:
        printed = done.stdout[-6000:] + done.stderr[-6000:]
        raise RuntimeError(f"{command} exited with {done.returncode}:\n{printed}")
    return done.stdout


@contextmanager
def server(command, log, address=None, stop=signal.SIGTERM, **options):
    """Runs the command in a process group of its own, and waits until it listens at address."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            # The server stops even if this process is killed, as an interrupted worker is.
            ["setpriv", f"--pdeathsig={stop.name}", *command],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            **options,
        )

    def listening():
        if process.poll() is not None:
            raise RuntimeError(f"{command} ended:\n{log.read_text()[-6000:]}")
        with socket.socket() as client:
            return client.connect_ex(address) == 0

    try:
        if address:
            wait_for(f"{command} to listen", listening)
        yield
    finally:
        process.send_signal(stop)
        with suppress(subprocess.TimeoutExpired):
            process.wait(30)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def module_server(module, arguments, log, address):
    """Runs one of the harness's own modules as a server."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return server(command, log, address, cwd=REPOSITORY / "tests")
