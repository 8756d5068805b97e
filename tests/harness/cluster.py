"""The cluster that the tests use, and its command line clients. It may be any cluster."""

import json
import os
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from kubernetes import client, config

from harness import REPOSITORY
from harness.processes import LOOPBACK, run

CHART = REPOSITORY / "docker/chart"
CLIENTS = REPOSITORY / ".venv/kubernetes/bin"
RESTRICTED = {"pod-security.kubernetes.io/enforce": "restricted"}


def add_cluster_options(add):
    """`make` gives these for the project's own cluster."""
    add("--kubeconfig", type=os.path.abspath, help="an administrator's access to the cluster")
    add("--image", help="Lading's image, as the cluster pulls it")
    add("--host-address", default=LOOPBACK, help="this machine's address, as a pod reaches it")


@dataclass(frozen=True)
class Cluster:
    kubeconfig: str
    image: str
    host_address: str

    @classmethod
    def of(cls, options):
        if not (options.kubeconfig and options.image):
            raise RuntimeError("Give --kubeconfig and --image, or run this through make.")
        return cls(options.kubeconfig, options.image, options.host_address)

    @cached_property
    def api(self):
        return client.CoreV1Api(config.new_client_from_config(self.kubeconfig))

    @property
    def environment(self):
        """For a shell in which kubectl and helm reach this cluster."""
        path = f"{CLIENTS}{os.pathsep}{os.environ['PATH']}"
        return {**os.environ, "PATH": path, "KUBECONFIG": self.kubeconfig}

    def kubectl(self, *arguments):
        return run(["kubectl", *arguments], env=self.environment)

    def helm(self, *arguments):
        return run(["helm", *arguments], env=self.environment)

    @contextmanager
    def removing(self, namespace):
        """Deletes the namespace afterwards. It refuses one that is there, which may be in use."""
        if self.kubectl("get", "namespace", namespace, "--ignore-not-found"):
            raise RuntimeError(f"This test needs a cluster without the namespace {namespace}.")
        try:
            yield
        finally:
            self.kubectl("delete", "namespace", namespace, "--ignore-not-found")

    @contextmanager
    def account(self, namespace, name, file):
        """A new namespace with a service account, whose kubeconfig is written to the file."""
        with self.removing(namespace):
            self.kubectl("create", "namespace", namespace)
            self.kubectl("create", "serviceaccount", name, f"--namespace={namespace}")
            token = self.kubectl("create", "token", name, f"-n={namespace}", "--duration=24h")
            access = json.loads(self.kubectl("config", "view", "--flatten", "--minify", "-o=json"))
            access["users"][0]["user"] = {"token": token.strip()}
            file.touch(mode=0o600)
            file.write_text(json.dumps(access))
            yield file
