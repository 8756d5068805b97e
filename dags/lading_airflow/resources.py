"""The CPU and memory of the pods, from a pod template and from variables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import yaml
from kubernetes.utils import parse_quantity


@dataclass(frozen=True)
class Resources:
    """A container's requests and limits, or the part of them that one setting gives."""

    requests: Mapping[str, str] = field(default_factory=dict)
    limits: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, cpu: str | None, cpu_limit: str | None, memory: str | None) -> Self:
        return cls(_given(cpu=cpu, memory=memory), _given(cpu=cpu_limit, memory=memory))

    @classmethod
    def of_template(cls, file: str | None) -> Self:
        """Those of its first container. The provider reports a bad template when a task runs."""
        try:
            pod = yaml.safe_load(Path(file).read_text()) if file else {}
            given = pod["spec"]["containers"][0]["resources"]
            requests, limits = (_given(**given.get(part) or {}) for part in ("requests", "limits"))
        except (OSError, ValueError, LookupError, TypeError, AttributeError, yaml.YAMLError):
            return cls()
        # As in Kubernetes, a limit alone is also the request. The heap needs a memory limit.
        return cls(limits | requests, _given(memory=requests.get("memory")) | limits)


def combine(layers: Iterable[Resources]) -> Resources:
    """A later layer wins, also where its request is above an earlier limit, or the reverse."""
    requests: dict[str, str] = {}
    limits: dict[str, str] = {}
    for layer in layers:
        requests |= layer.requests
        limits |= layer.limits
        for name in requests.keys() & limits.keys():
            if parse_quantity(requests[name]) <= parse_quantity(limits[name]):
                continue
            if name not in layer.requests:
                requests[name] = limits[name]
            elif name not in layer.limits:
                limits[name] = requests[name]
    return Resources(requests, limits)


def _given(**quantities: object) -> dict[str, str]:
    return {name: str(value) for name, value in quantities.items() if value is not None}
