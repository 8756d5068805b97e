"""Where and how the pods run, from the LADING_* variables of Airflow's own environment."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Self

from kubernetes.utils import parse_quantity

from lading_airflow.resources import Resources, combine

STAGES = ("discover", "reconcile", "process-shard", "finalize", "maintain", "dispatch")


@dataclass(frozen=True)
class Settings:
    """The defaults match the manifests in docker/kubernetes."""

    specs: Path
    connection: str
    namespace: str
    image: str
    service_account: str
    config_maps: list[str]
    secrets: list[str]
    cpu: str
    memory: str
    pod_template_file: str | None
    startup_timeout_seconds: int
    retries: int
    retry_delay: timedelta
    dispatch_schedule: str
    maintain_schedule: str
    maintain_also: list[str]
    cpu_limit: str | None = None
    stage_resources: Mapping[str, Resources] = field(default_factory=dict)
    spark_on_kubernetes: bool = False
    left_to_template: frozenset[str] = frozenset()
    """Which of `cpu` and `memory` only hold their default, and so give way to a pod template."""

    def resources(self, stage: str) -> Resources:
        """A stage's own variables come first, then the general ones, the template, the defaults."""
        cpu = None if "cpu" in self.left_to_template else self.cpu
        memory = None if "memory" in self.left_to_template else self.memory
        return combine(
            [
                Resources.of(self.cpu, None, self.memory),
                self._template_resources,
                Resources.of(cpu, self.cpu_limit, memory),
                self.stage_resources.get(stage, Resources()),
            ]
        )

    @cached_property
    def _template_resources(self) -> Resources:
        return Resources.of_template(self.pod_template_file)

    @classmethod
    def read(cls) -> Self:
        cpu, memory = _quantity("LADING_CPU"), _quantity("LADING_MEMORY")
        return cls(
            specs=Path(_text("LADING_SPECS", str(Path(__file__).parents[1] / "ingestions"))),
            connection=_text("LADING_KUBERNETES_CONNECTION", "kubernetes_default"),
            namespace=_text("LADING_NAMESPACE", "lading"),
            image=_text("LADING_IMAGE", "lading:0.1.0"),
            service_account=_text("LADING_SERVICE_ACCOUNT", "lading"),
            config_maps=_names("LADING_CONFIG_MAPS", "lading"),
            secrets=_names("LADING_SECRETS", "lading"),
            cpu=cpu or "1",
            memory=memory or "2Gi",
            pod_template_file=_text("LADING_POD_TEMPLATE_FILE", "") or None,
            startup_timeout_seconds=_count("LADING_STARTUP_TIMEOUT_SECONDS", 600),
            retries=_count("LADING_RETRIES", 3),
            retry_delay=timedelta(seconds=_count("LADING_RETRY_DELAY_SECONDS", 300)),
            dispatch_schedule=_text("LADING_DISPATCH_SCHEDULE", "*/5 * * * *"),
            maintain_schedule=_text("LADING_MAINTAIN_SCHEDULE", "0 4 * * 0"),
            maintain_also=_names("LADING_MAINTAIN_ALSO", ""),
            cpu_limit=_quantity("LADING_CPU_LIMIT"),
            stage_resources={stage: _stage_resources(stage) for stage in STAGES},
            spark_on_kubernetes=_flag("LADING_SPARK_ON_KUBERNETES"),
            left_to_template=frozenset(
                name for name, given in (("cpu", cpu), ("memory", memory)) if not given
            ),
        )


def stage_variable(stage: str, setting: str) -> str:
    """Such as LADING_PROCESS_SHARD_MEMORY."""
    return f"LADING_{stage.upper().replace('-', '_')}_{setting}"


def _stage_resources(stage: str) -> Resources:
    settings = ("CPU", "CPU_LIMIT", "MEMORY")
    return Resources.of(*(_quantity(stage_variable(stage, setting)) for setting in settings))


def _quantity(variable: str) -> str | None:
    if not (text := _text(variable, "")):
        return None
    memory = variable.endswith("MEMORY")
    try:
        # Kubernetes reads 2048 as bytes, and 512m as thousandths of a byte.
        valid = parse_quantity(text) >= (2**24 if memory else 0)
    except (ValueError, ArithmeticError):
        valid = False
    if not valid:
        example = "2Gi or 1500Mi" if memory else "2 or 500m"
        raise ValueError(f"Invalid {variable} '{text}': expected a quantity, such as {example}.")
    return text


def _flag(variable: str) -> bool:
    text = _text(variable, "false")
    if text.lower() not in ("true", "false"):
        raise ValueError(f"Invalid {variable} '{text}': expected true or false.")
    return text.lower() == "true"


def _text(variable: str, default: str) -> str:
    return os.environ.get(variable, "").strip() or default


def _names(variable: str, default: str) -> list[str]:
    return _text(variable, default).replace(",", " ").split()


def _count(variable: str, default: int) -> int:
    text = _text(variable, str(default))
    if not text.isdecimal():
        raise ValueError(
            f"Invalid {variable} '{text}': expected a whole number, such as {default}."
        )
    return int(text)
