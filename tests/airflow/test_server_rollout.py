"""The chart's server, replaced while clients use it."""

import secrets
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException

import pytest

from harness.processes import wait_for


def ask(connection, token):
    """The answer's status, or the error that took its place."""
    try:
        connection.request(
            "GET", "/api/v1/ingestions", headers={"Authorization": f"Bearer {token}"}
        )
        with connection.getresponse() as reply:
            reply.read()
            return reply.status
    except (OSError, HTTPException) as error:
        connection.close()
        return repr(error)


def ask_until(done, address, token, keep_alive):
    connection, answers = HTTPConnection(*address, timeout=60), Counter()
    while not done.wait(0.05):
        answers[ask(connection, token)] += 1
        if not keep_alive:
            connection.close()
    connection.close()
    return answers


@pytest.mark.essential
@pytest.mark.xdist_group("2")
def test_rollout_drops_no_request(stack):
    namespace, token, done = stack.namespace, secrets.token_hex(16), threading.Event()
    namespace.create_secret("lading-server", {"LADING_API_TOKEN": token})

    with namespace.upgraded("server.enabled=true", "server.service.type=NodePort"):
        [old] = namespace.labelled("app.kubernetes.io/component=server")
        port = namespace.kubectl("get", "service/lading-server", "-o=jsonpath={..nodePort}")
        address = (old.status.host_ip, int(port))
        wait_for("the Service", lambda: ask(HTTPConnection(*address, timeout=5), token) == 200)
        with ThreadPoolExecutor() as threads:
            clients = [threads.submit(ask_until, done, address, token, k) for k in (True, False)]
            try:
                namespace.kubectl("rollout", "restart", "deployment/lading-server")
                namespace.kubectl("rollout", "status", "deployment/lading-server")
                wait_for("the old server to end", lambda: not namespace.has(old))
            finally:
                done.set()

    assert [list(client.result()) for client in clients] == [[200], [200]]
