"""What all of Lading's pods have in common."""

from typing import Any

from kubernetes.client import models as k8s

from lading_airflow.settings import Settings

_USER = 1000
_GRACE_SECONDS = 60
_SPARK_DRIVERS = ("finalize", "maintain")


def pod_options(settings: Settings, component: str) -> dict[str, Any]:
    """Operator arguments for a pod that meets the `restricted` Pod Security Standard."""
    confined = k8s.V1SecurityContext(
        allow_privilege_escalation=False,
        capabilities=k8s.V1Capabilities(drop=["ALL"]),
        read_only_root_filesystem=True,
    )
    resources = settings.resources(component)
    drives_spark = settings.spark_on_kubernetes and component in _SPARK_DRIVERS
    return {
        "kubernetes_conn_id": settings.connection,
        "namespace": settings.namespace,
        "pod_template_file": settings.pod_template_file,
        "name": f"lading-{component}",
        "labels": {"app.kubernetes.io/name": "lading", "app.kubernetes.io/component": component},
        "image": settings.image,
        "service_account_name": settings.service_account,
        "automount_service_account_token": drives_spark,
        "env_from": [
            *(
                k8s.V1EnvFromSource(config_map_ref=k8s.V1ConfigMapEnvSource(name=name))
                for name in settings.config_maps
            ),
            *(
                k8s.V1EnvFromSource(secret_ref=k8s.V1SecretEnvSource(name=name))
                for name in settings.secrets
            ),
        ],
        "container_resources": k8s.V1ResourceRequirements(
            requests=dict(resources.requests), limits=dict(resources.limits)
        ),
        "volumes": [k8s.V1Volume(name="tmp", empty_dir=k8s.V1EmptyDirVolumeSource())],
        "volume_mounts": [k8s.V1VolumeMount(name="tmp", mount_path="/tmp")],
        "security_context": k8s.V1PodSecurityContext(
            run_as_non_root=True,
            run_as_user=_USER,
            run_as_group=_USER,
            fs_group=_USER,
            seccomp_profile=k8s.V1SeccompProfile(type="RuntimeDefault"),
        ),
        "container_security_context": confined,
        # Lading's own tasks have no sidecar. This is for other operators that use these options.
        "xcom_sidecar_container_security_context": confined,
        "termination_grace_period": _GRACE_SECONDS,
        "termination_message_policy": "FallbackToLogsOnError",
        "startup_timeout_seconds": settings.startup_timeout_seconds,
        "startup_check_interval_seconds": 1,
        "log_events_on_failure": True,
        "log_pod_spec_on_failure": False,
        # A deferred task resumes outside execute_sync(), where the operators read the pod's result.
        "deferrable": False,
        "retries": settings.retries,
        "retry_delay": settings.retry_delay,
    }
