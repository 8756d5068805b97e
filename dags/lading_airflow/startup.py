"""Why a pod has not started, and for how long it is worth waiting."""

import json
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from airflow.providers.cncf.kubernetes.utils.pod_manager import detect_pod_terminate_early_issues
from kubernetes.client import ApiException
from kubernetes.client import models as k8s
from kubernetes.utils import parse_quantity

# An operator such as External Secrets may be about to create what is missing.
_SECONDS_FOR_MISSING = 30
_REGISTRY_OUTAGE = "connection refused|connection reset|internal server error"
_ADVICE = {
    r'cannot \w+ resource "': "Bind Airflow's service account to the role lading-pod-launcher.",
    r'namespaces ".*" not found': "Install Lading's manifests, or correct LADING_NAMESPACE.",
    r'serviceaccount ".*" not found': "Create it, or correct LADING_SERVICE_ACCOUNT.",
    r'secret ".*" not found': "Create it, or correct LADING_SECRETS or the pod template.",
    r'configmap ".*" not found': "Create it, or correct LADING_CONFIG_MAPS or the pod template.",
    r"Image cannot be pulled": "Check LADING_IMAGE, and the pull secrets of the service account.",
    r"\b(cpu|memory)\b": "The settings are LADING_CPU, LADING_CPU_LIMIT and LADING_MEMORY.",
}


class ObstacleKind(Enum):
    REFUSED = auto()
    """The cluster will never admit this pod."""
    MISSING = auto()
    """Its image, or a Secret or ConfigMap of it, is not there."""
    NO_ROOM = auto()
    """The nodes or the namespace's quota are full."""
    SLOW = auto()
    """It has a node, and nothing is known to be wrong."""


@dataclass(frozen=True)
class Obstacle:
    kind: ObstacleKind
    cause: str

    @property
    def is_mistake(self) -> bool:
        return self.kind in (ObstacleKind.REFUSED, ObstacleKind.MISSING)

    def __str__(self) -> str:
        advice = (text for cause, text in _ADVICE.items() if re.search(cause, self.cause))
        return f"{' '.join(self.cause.split()).rstrip('.')}. {next(advice, '')}".strip()


class StartupTimer:
    """Gives each kind of obstacle its time, from when it was first seen."""

    def __init__(self, *, room_seconds: float, start_seconds: float) -> None:
        self._seconds = {
            ObstacleKind.REFUSED: 0,
            ObstacleKind.MISSING: _SECONDS_FOR_MISSING,
            ObstacleKind.NO_ROOM: room_seconds,
            ObstacleKind.SLOW: start_seconds,
        }
        self._first_seen: dict[ObstacleKind, float] = {}
        self._last: Obstacle | None = None

    def is_news(self, obstacle: Obstacle) -> bool:
        """Whether it differs from the one that was last asked about."""
        previous, self._last = self._last, obstacle
        return obstacle != previous

    def has_run_out(self, obstacle: Obstacle) -> bool:
        first_seen = self._first_seen.setdefault(obstacle.kind, time.monotonic())
        return time.monotonic() - first_seen >= self._seconds[obstacle.kind]


def obstacle_to_creation(error: ApiException) -> Obstacle | None:
    """None if the API server failed, and did not refuse the pod."""
    if error.status not in (400, 403, 404, 422):
        return None
    try:
        cause = json.loads(error.body)["message"]
    except (ValueError, LookupError, TypeError):
        cause = f"The cluster answered {error.status} {error.reason}"
    full = "status unknown for quota" in cause or _fits_an_empty_quota(cause)
    return Obstacle(ObstacleKind.NO_ROOM if full else ObstacleKind.REFUSED, cause)


def obstacle_to_start(pod: k8s.V1Pod, events: Callable[[], list[k8s.CoreV1Event]]) -> Obstacle:
    """For a pod that is still pending."""
    conditions = {condition.type: condition for condition in pod.status.conditions or []}
    if not pod.spec.node_name:
        scheduling = conditions.get("PodScheduled")
        cause = scheduling and scheduling.message
        return Obstacle(ObstacleKind.NO_ROOM, cause or "No node has been chosen for it yet")
    if image := detect_pod_terminate_early_issues(pod):
        outage = re.search(_REGISTRY_OUTAGE, image, re.IGNORECASE)
        return Obstacle(ObstacleKind.SLOW if outage else ObstacleKind.MISSING, image)
    statuses = [*(pod.status.init_container_statuses or []), *(pod.status.container_statuses or [])]
    for status in statuses:
        waiting = status.state.waiting
        if waiting and waiting.reason == "CreateContainerConfigError":
            return Obstacle(ObstacleKind.MISSING, waiting.message)
    # Only an event tells of a volume. It stays after the cause is fixed, so only the last counts.
    timed = [event for event in events() if event.last_timestamp and event.reason != "Scheduled"]
    if not timed:
        return Obstacle(ObstacleKind.SLOW, "Its node is preparing it")
    last = max(timed, key=lambda event: event.last_timestamp)
    missing = last.reason == "FailedMount" and re.search('" not found|non-existent', last.message)
    return Obstacle(ObstacleKind.MISSING if missing else ObstacleKind.SLOW, last.message)


def _fits_an_empty_quota(cause: str) -> bool:
    found = re.search(r"exceeded quota: .* requested: (\S+), used: \S+, limited: (\S+)", cause)
    if not found:
        return False
    requested, limited = (dict(re.findall(r"([^,=]+)=([^,]+)", part)) for part in found.groups())
    return all(parse_quantity(requested[name]) <= parse_quantity(limited[name]) for name in limited)
