"""A stand-in for a Kubernetes cluster: a few calls of its API, and real containers behind them."""

import json
import secrets
from contextlib import contextmanager

from harness.processes import LOOPBACK, free_port, module_server

ADMINISTRATOR = "administrator"
LAUNCHER = "launcher"


@contextmanager
def standin(folder, runtime):
    """Yields two kubeconfigs: one with every right, and one with those of the manifests' role."""
    folder.mkdir(mode=0o700)
    port = free_port()
    tokens = {user: secrets.token_hex(16) for user in (ADMINISTRATOR, LAUNCHER)}
    (folder / "tokens.json").write_text(json.dumps(tokens))
    for user, token in tokens.items():
        kubeconfig = {
            "current-context": user,
            "clusters": [{"name": "standin", "cluster": {"server": f"http://{LOOPBACK}:{port}"}}],
            "users": [{"name": user, "user": {"token": token}}],
            "contexts": [{"name": user, "context": {"cluster": "standin", "user": user}}],
        }
        (folder / user).write_text(json.dumps(kubeconfig))
    arguments = [port, folder, runtime]
    with module_server("harness.standin.api", arguments, folder / "log", (LOOPBACK, port)):
        yield folder / ADMINISTRATOR, folder / LAUNCHER
