"""Why a pod ended before its command had finished."""

import re
from contextlib import suppress
from threading import Thread

from kubernetes.client import CoreV1Api
from kubernetes.client import models as k8s
from kubernetes.watch import Watch

from lading_airflow.settings import stage_variable

DELETED = "The pod was deleted before it had finished."
_SECONDS_PER_WATCH = 120
# Lading's own message, or Java's if the heap is too small for Lading to start.
_HEAP_IS_FULL = re.compile(
    r"Out of memory\. Raise|(Exception in thread|Caused by).*OutOfMemoryError"
)


class PodWatcher:
    """Keeps a pod's last state. An evicted pod may be gone before anybody can ask it why."""

    def __init__(self, client: CoreV1Api, pod: k8s.V1Pod) -> None:
        self.last: k8s.V1Pod | None = None
        self._stopped = False
        Thread(target=self._watch, args=(client, pod.metadata), daemon=True).start()

    def stop(self) -> None:
        self._stopped = True

    def _watch(self, client: CoreV1Api, pod: k8s.V1ObjectMeta) -> None:
        # The role may lack the right to watch. Then only the explanation is poorer.
        with suppress(Exception):
            while not self._stopped:
                for event in Watch().stream(
                    client.list_namespaced_pod,
                    pod.namespace,
                    field_selector=f"metadata.name={pod.name}",
                    timeout_seconds=_SECONDS_PER_WATCH,
                    _request_timeout=2 * _SECONDS_PER_WATCH,
                ):
                    if self._stopped:
                        return
                    self.last = event["object"]


def terminated_state(pod: k8s.V1Pod | None, name: str) -> k8s.V1ContainerStateTerminated | None:
    statuses = (pod and pod.status and pod.status.container_statuses) or []
    return next((status.state.terminated for status in statuses if status.name == name), None)


def why_it_ended(pod: k8s.V1Pod | None, container: str) -> str | None:
    """None if the command ended by itself, and its own log has the reason."""
    if pod is None or pod.status is None:
        return None
    for condition in pod.status.conditions or []:
        if condition.type == "DisruptionTarget" and condition.status == "True":
            return f"The pod was evicted ({condition.reason}): {condition.message}"
    if pod.status.reason:
        return f"Its node stopped the pod ({pod.status.reason}): {pod.status.message}"
    if pod.metadata.deletion_timestamp:
        return DELETED
    ended = terminated_state(pod, container)
    if ended and (ended.reason == "OOMKilled" or _HEAP_IS_FULL.search(ended.message or "")):
        [resources] = [each.resources for each in pod.spec.containers if each.name == container]
        limit = (resources.limits or {}).get("memory", "none")
        stage = pod.metadata.labels.get("app.kubernetes.io/component", "")
        return (
            f"The pod ran out of memory, and its limit is {limit}. Raise LADING_MEMORY in Airflow's"
            f" environment, or {stage_variable(stage, 'MEMORY')} for this stage alone."
        )
    return None
