"""`lading serve` from the checkout, and a client for it."""

import json
import os
import secrets
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from harness import REPOSITORY
from harness.processes import LOOPBACK, free_port, server, wait_for


@dataclass(frozen=True)
class LadingServer:
    url: str
    token: str

    def send(self, method, path, body=""):
        """Gives the answer's status and text, whatever they are."""
        headers = {"Authorization": f"Bearer {self.token}"}
        request = Request(f"{self.url}{path}", body.encode() or None, headers, method=method)
        try:
            reply = build_opener(ProxyHandler({})).open(request, timeout=300)
        except HTTPError as refusal:
            reply = refusal
        with reply:
            return reply.status, reply.read().decode()

    def json_answer(self, method, path, body, status):
        answered, text = self.send(method, path, body)
        assert answered == status, f"{method} {path}: {text}"
        return json.loads(text or "null")

    def call(self, method, path, body="", status=200):
        return self.json_answer(method, f"/api/v1{path}", body, status)

    def create(self, spec):
        """Gives the new ingestion's address."""
        return f"/ingestions/{self.call('POST', '/ingestions', spec, 201)['id']}"

    def run(self, ingestion, **options):
        return self.ended(self.call("POST", f"{ingestion}/run", json.dumps(options), 202))

    def ended(self, run):
        wait_for("the run to end", lambda: self.call("GET", f"/runs/{run['id']}")["ended_at"])
        return self.call("GET", f"/runs/{run['id']}")


def launcher_environment(variables):
    foreign = ("LADING_", "AWS_")
    return {k: v for k, v in os.environ.items() if not k.startswith(foreign)} | variables


@contextmanager
def lading_server(log, variables, checkout=REPOSITORY):
    port, token = free_port(), secrets.token_hex(16)
    command = [str(checkout / "lading"), "serve", f"--port={port}"]
    environment = launcher_environment({**variables, "LADING_API_TOKEN": token})
    with server(command, log, (LOOPBACK, port), env=environment):
        yield LadingServer(f"http://{LOOPBACK}:{port}", token)
