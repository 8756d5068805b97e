"""What the DAGs read from Airflow's environment."""

import pytest

from lading_airflow.resources import Resources
from lading_airflow.settings import Settings

pytestmark = pytest.mark.essential


@pytest.fixture
def read(monkeypatch, tmp_path):
    def read(template=None, **variables):
        if template:
            file = tmp_path / "pod.yaml"
            file.write_text(f"spec: {{containers: [{{name: base, resources: {template}}}]}}")
            variables["POD_TEMPLATE_FILE"] = str(file)
        for name, value in variables.items():
            monkeypatch.setenv(f"LADING_{name}", value)
        return Settings.read()

    return read


@pytest.mark.parametrize(
    ("given", "requests", "limits"),
    [
        ({}, {"cpu": "1", "memory": "2Gi"}, {"memory": "2Gi"}),
        ({"CPU_LIMIT": "2"}, {"cpu": "1", "memory": "2Gi"}, {"cpu": "2", "memory": "2Gi"}),
        ({"CPU_LIMIT": "500m"}, {"cpu": "500m", "memory": "2Gi"}, {"cpu": "500m", "memory": "2Gi"}),
        (
            {"CPU_LIMIT": "2", "MEMORY": "1Gi", "FINALIZE_CPU": "4", "FINALIZE_MEMORY": "8Gi"},
            {"cpu": "4", "memory": "8Gi"},
            {"cpu": "4", "memory": "8Gi"},
        ),
        ({"DISCOVER_MEMORY": "1Gi"}, {"cpu": "1", "memory": "2Gi"}, {"memory": "2Gi"}),
        (
            {"template": "{requests: {memory: 1Gi}, limits: {cpu: 3, memory: 4Gi}}"},
            {"cpu": "3", "memory": "1Gi"},
            {"cpu": "3", "memory": "4Gi"},
        ),
        (
            {"template": "{requests: {memory: 1Gi, ephemeral-storage: 9Gi}}"},
            {"cpu": "1", "memory": "1Gi", "ephemeral-storage": "9Gi"},
            {"memory": "1Gi"},
        ),
        (
            {"template": "{limits: {cpu: 3, memory: 4Gi}}", "MEMORY": "2Gi"},
            {"cpu": "3", "memory": "2Gi"},
            {"cpu": "3", "memory": "2Gi"},
        ),
        (
            {"POD_TEMPLATE_FILE": "only/on/workers"},
            {"cpu": "1", "memory": "2Gi"},
            {"memory": "2Gi"},
        ),
    ],
)
def test_the_more_specific_setting_gives_the_resources(read, given, requests, limits):
    assert read(**given).resources("finalize") == Resources(requests, limits)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RETRY_DELAY_SECONDS", "5m"),
        ("MEMORY", "2GB"),
        ("MEMORY", "2048"),
        ("PROCESS_SHARD_MEMORY", "512m"),
        ("CPU_LIMIT", "two"),
        ("SPARK_ON_KUBERNETES", "on"),
    ],
)
def test_wrong_setting_is_named(read, name, value):
    with pytest.raises(ValueError, match=f"Invalid LADING_{name} '{value}'"):
        read(**{name: value})
