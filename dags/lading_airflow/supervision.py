"""What Lading adds to the provider's handling of a pod."""

import json
import time
from functools import cached_property
from typing import Any, ClassVar

from airflow.providers.cncf.kubernetes.operators.pod import KubernetesPodOperator
from airflow.providers.cncf.kubernetes.utils.pod_manager import PodManager
from kubernetes.client import ApiException
from kubernetes.client import models as k8s

from lading_airflow.compat import AirflowException, AirflowFailException, Context
from lading_airflow.ending import DELETED, PodWatcher, terminated_state, why_it_ended
from lading_airflow.startup import (
    Obstacle,
    ObstacleKind,
    StartupTimer,
    obstacle_to_creation,
    obstacle_to_start,
)

_SECONDS_BETWEEN_TRIES = 5
# The runtime stores a long line as several, and counts each.
_LAST_LINES = 1000


class PodSupervision(KubernetesPodOperator):
    """Fails fast on a mistake, waits for room, explains an early end, and needs no sidecar."""

    result_field: ClassVar[str | None] = None
    """A field of the JSON object that the command prints last, which becomes the task's result."""

    _result: dict[str, Any] | None = None
    _watcher: PodWatcher | None = None
    _failure: Exception | None = None
    _ending: str | None = None

    def execute_sync(self, context: Context) -> Any:
        try:
            result = super().execute_sync(context)
        except (AirflowException, ApiException) as error:
            # The provider's clean-up replaces any error with its own, which gives no cause.
            if self._failure:
                raise self._failure from None
            if self._ending or _is_not_found(error.__context__):
                raise AirflowException(self._ending or DELETED) from None
            raise
        # The provider can return normally for a pod that was deleted (apache/airflow#73006).
        if self._exit_code() != 0:
            raise AirflowException(self._ending or DELETED)
        if self.result_field and result is None:
            raise AirflowException("Cannot find the command's result in the pod's log.")
        return result

    def while_without_room(self) -> None:
        """Called again and again while the pod waits for room."""

    def failure_to_start(self, obstacle: Obstacle) -> Exception:
        if obstacle.is_mistake:
            return AirflowFailException(f"The pod cannot start, so there is no retry: {obstacle}")
        return AirflowException(
            f"The pod did not start within LADING_STARTUP_TIMEOUT_SECONDS: {obstacle}"
        )

    @cached_property
    def pod_manager(self) -> PodManager:
        manager = _ManagerWithoutSidecar if self.result_field else _QuietPodManager
        return manager(kube_client=self.client, callbacks=self.callbacks)

    def build_pod_request_obj(self, *args: Any, **kwargs: Any) -> k8s.V1Pod:
        # The provider adds its sidecar, from a public registry, to every pod that has a result.
        pushes: bool = self.do_xcom_push
        self.do_xcom_push = pushes and not self.result_field
        try:
            return super().build_pod_request_obj(*args, **kwargs)
        finally:
            self.do_xcom_push = pushes

    def get_or_create_pod(self, pod_request_obj: k8s.V1Pod, context: Context) -> k8s.V1Pod:
        while True:
            try:
                pod = super().get_or_create_pod(pod_request_obj, context)
            except ApiException as error:
                if not (obstacle := obstacle_to_creation(error)):
                    raise
                self._wait_out(obstacle, _SECONDS_BETWEEN_TRIES)
            else:
                self._watcher = PodWatcher(self.client, pod)
                return pod

    def await_pod_start(self, pod: k8s.V1Pod) -> None:
        def events() -> list[k8s.CoreV1Event]:
            return list(self.pod_manager.read_pod_events(pod).items)

        while (state := self.pod_manager.read_pod(pod)).status.phase == "Pending":
            self._wait_out(obstacle_to_start(state, events), self.startup_check_interval_seconds)
        super().await_pod_start(pod)

    def extract_xcom(self, pod: k8s.V1Pod, **kwargs: Any) -> dict[Any, Any] | None:
        if not self.result_field:
            return super().extract_xcom(pod, **kwargs)
        log = self.pod_manager.read_pod_logs(
            pod, self.base_container_name, tail_lines=_LAST_LINES, follow=False
        )
        objects = map(_json_object, reversed(log.response.read().splitlines()))
        self._result = next((each for each in objects if self.result_field in each), None)
        return self._result

    def cleanup(self, pod: k8s.V1Pod, remote_pod: k8s.V1Pod, *args: Any, **kwargs: Any) -> None:
        watched = self._watcher and self._watcher.last
        if self._watcher:
            self._watcher.stop()
        if self._exit_code() != 0:
            endings = (
                why_it_ended(each, self.base_container_name) for each in (watched, remote_pod)
            )
            self._ending = next(filter(None, endings), None)
        super().cleanup(pod, remote_pod, *args, **kwargs)

    @cached_property
    def _timer(self) -> StartupTimer:
        return StartupTimer(
            room_seconds=self.schedule_timeout_seconds, start_seconds=self.startup_timeout_seconds
        )

    def _wait_out(self, obstacle: Obstacle, seconds: float) -> None:
        if obstacle.kind is ObstacleKind.NO_ROOM:
            self.while_without_room()
        if self._timer.has_run_out(obstacle):
            self._failure = self.failure_to_start(obstacle)
            raise self._failure
        if self._timer.is_news(obstacle):
            self.log.info("Waiting for the pod to start: %s", obstacle)
        time.sleep(seconds)

    def _exit_code(self) -> int | None:
        ended = terminated_state(self.remote_pod, self.base_container_name)
        return int(ended.exit_code) if ended else None


class _QuietPodManager(PodManager):
    def run_pod_async(self, pod: k8s.V1Pod, **kwargs: Any) -> k8s.V1Pod:
        """The provider would log the whole pod, with its variables, at each refusal."""
        return self._client.create_namespaced_pod(pod.metadata.namespace, pod, **kwargs)


class _ManagerWithoutSidecar(_QuietPodManager):
    def await_xcom_sidecar_container_start(self, *args: Any, **kwargs: Any) -> None:
        """There is none to wait for."""


def _is_not_found(error: BaseException | None) -> bool:
    return isinstance(error, ApiException) and error.status == 404


def _json_object(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}
