"""What the tests do to a cluster. It all goes through the API, so the cluster may be a real one."""

import base64
import secrets
from contextlib import contextmanager

from kubernetes import client, config

from harness.processes import wait_for

NAMESPACE = "lading"


class Cluster:
    def __init__(self, kubeconfig, image):
        self.image = image
        # The name of this session's ConfigMap and Secret.
        self.configuration = f"lading-test-{secrets.token_hex(4)}"
        self._api = client.CoreV1Api(config.new_client_from_config(str(kubeconfig)))

    @contextmanager
    def configured(self, variables, secret_variables):
        metadata = {"name": self.configuration}
        encoded = {k: base64.b64encode(v.encode()).decode() for k, v in secret_variables.items()}
        self._api.create_namespaced_config_map(NAMESPACE, {"metadata": metadata, "data": variables})
        self._api.create_namespaced_secret(NAMESPACE, {"metadata": metadata, "data": encoded})
        try:
            yield
        finally:
            self._api.delete_namespaced_config_map(self.configuration, NAMESPACE)
            self._api.delete_namespaced_secret(self.configuration, NAMESPACE)

    def pods(self, dag_id, task_id):
        selector = f"dag_id={dag_id},task_id={task_id}"
        return self._api.list_namespaced_pod(NAMESPACE, label_selector=selector).items

    def delete(self, pod, grace_period_seconds=None):
        self._api.delete_namespaced_pod(
            pod.metadata.name, NAMESPACE, grace_period_seconds=grace_period_seconds
        )

    def run(self, *arguments, command=(), variables=None, memory="2Gi"):
        """Runs the image in a pod as confined as Airflow's, and returns its log if it succeeds."""
        name = f"lading-test-{secrets.token_hex(4)}"
        reference = {"name": self.configuration}
        container = {
            "name": "base",
            "image": self.image,
            "command": list(command),
            "args": list(arguments),
            "envFrom": [{"configMapRef": reference}, {"secretRef": reference}],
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
        pod = self._api.create_namespaced_pod(NAMESPACE, manifest)
        try:
            phase = wait_for(f"the pod of {arguments}", lambda: self._final_phase(name))
            log = self._api.read_namespaced_pod_log(name, NAMESPACE, _preload_content=False)
            text = log.data.decode()
        finally:
            self.delete(pod)
        assert phase == "Succeeded", text[-6000:]
        return text

    def _final_phase(self, name):
        phase = self._api.read_namespaced_pod(name, NAMESPACE).status.phase
        return phase if phase in ("Succeeded", "Failed") else None
