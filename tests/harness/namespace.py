"""A namespace of the tests' own, filled by the Helm chart, and what the tests do in it."""

import json
import secrets
from contextlib import contextmanager

from harness.cluster import CHART, RESTRICTED
from harness.processes import wait_for

RELEASE = "lading"


class Namespace:
    def __init__(self, cluster, folder):
        self.cluster = cluster
        self.name = f"lading-test-{secrets.token_hex(4)}"
        # It has the chart's role, and no other right.
        self.airflow_kubeconfig = folder / "airflow.kubeconfig"
        self._values = folder / "values.json"
        self._api = cluster.api

    @contextmanager
    def installed(self, variables, secret_variables):
        airflow = {"kind": "ServiceAccount", "name": "worker", "namespace": f"{self.name}-airflow"}
        values = {
            "image": self.cluster.image,
            "config": variables,
            "airflow": {"subjects": [airflow]},
            "server": {"enabled": False},
        }
        self._values.write_text(json.dumps(values))
        with (
            self.cluster.removing(self.name),
            self.cluster.account(airflow["namespace"], airflow["name"], self.airflow_kubeconfig),
        ):
            self._api.create_namespace({"metadata": {"name": self.name, "labels": RESTRICTED}})
            self.create_secret(RELEASE, secret_variables)
            self._install()
            yield self

    @contextmanager
    def upgraded(self, *settings):
        """The chart has these further values, each as KEY=VALUE, until the block ends."""
        try:
            self._install(*(f"--set={setting}" for setting in settings))
            yield
        finally:
            self._install()

    def _install(self, *options):
        where = [f"--namespace={self.name}", f"--values={self._values}"]
        self.cluster.helm("upgrade", "--install", "--wait", RELEASE, CHART, *where, *options)

    def kubectl(self, *arguments):
        return self.cluster.kubectl(f"--namespace={self.name}", *arguments)

    def create_secret(self, name, variables):
        secret = {"metadata": {"name": name}, "stringData": variables}
        self._api.create_namespaced_secret(self.name, secret)

    @contextmanager
    def quota(self, hard):
        quota = {"metadata": {"name": "test"}, "spec": {"hard": hard}}
        self._api.create_namespaced_resource_quota(self.name, quota)
        try:
            read = self._api.read_namespaced_resource_quota
            wait_for("the quota to be counted", lambda: read("test", self.name).status.used)
            yield
        finally:
            self._api.delete_namespaced_resource_quota("test", self.name)

    @contextmanager
    def limit_range(self, **limits):
        rule = {"metadata": {"name": "test"}, "spec": {"limits": [{"type": "Container", **limits}]}}
        self._api.create_namespaced_limit_range(self.name, rule)
        try:
            yield
        finally:
            self._api.delete_namespaced_limit_range("test", self.name)

    def pods(self, dag_id, task_id):
        return self.labelled(f"dag_id={dag_id},task_id={task_id}")

    def labelled(self, selector):
        return self._api.list_namespaced_pod(self.name, label_selector=selector).items

    def has(self, pod):
        selector = f"metadata.name={pod.metadata.name}"
        return bool(self._api.list_namespaced_pod(self.name, field_selector=selector).items)

    def delete(self, pod, grace_period_seconds=None):
        self._api.delete_namespaced_pod(
            pod.metadata.name, self.name, grace_period_seconds=grace_period_seconds
        )

    def evict(self, pod):
        """As `kubectl drain` does."""
        name = pod.metadata.name
        eviction = {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": name}}
        self._api.create_namespaced_pod_eviction(name, self.name, eviction)

    def run(self, *arguments, command=(), variables=None, memory="2Gi"):
        """Runs the image in a pod as confined as Airflow's, and returns its log if it succeeds."""
        name = f"lading-test-{secrets.token_hex(4)}"
        container = {
            "name": "base",
            "image": self.cluster.image,
            "command": list(command),
            "args": list(arguments),
            "envFrom": [{"configMapRef": {"name": RELEASE}}, {"secretRef": {"name": RELEASE}}],
            "env": [{"name": key, "value": value} for key, value in (variables or {}).items()],
            "resources": {"limits": {"memory": memory}},
            "volumeMounts": [{"name": "tmp", "mountPath": "/tmp"}],
            "securityContext": {
                "runAsNonRoot": True,
                "readOnlyRootFilesystem": True,
                "allowPrivilegeEscalation": False,
                "capabilities": {"drop": ["ALL"]},
                "seccompProfile": {"type": "RuntimeDefault"},
            },
        }
        volumes = [{"name": "tmp", "emptyDir": {}}]
        spec = {"restartPolicy": "Never", "containers": [container], "volumes": volumes}
        manifest = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": name}, "spec": spec}
        pod = self._api.create_namespaced_pod(self.name, manifest)
        try:
            status = wait_for(f"the pod of {arguments}", lambda: self._final_status(name))
            log = self._api.read_namespaced_pod_log(name, self.name, _preload_content=False)
            text = log.data.decode()
        finally:
            self.delete(pod)
        assert status.phase == "Succeeded", f"{status.container_statuses}\n{text[-6000:]}"
        return text

    def _final_status(self, name):
        status = self._api.read_namespaced_pod(name, self.name).status
        return status if status.phase in ("Succeeded", "Failed") else None
