"""One pod's life, as the kubelet would lead it.

Only the first container runs. Airflow's XCom sidecar is a state: it holds the pod open until it
is told to stop, and no command sent to it is ever run.
"""

import asyncio
import base64
import re
import signal
import uuid
from contextlib import suppress
from datetime import UTC, datetime

from harness.standin.runtimes import Container

_MAX_LINE_BYTES = 2**24


class Pod:
    def __init__(self, manifest, folder, runtime, sources):
        """sources maps (kind, name) to the ConfigMaps and Secrets of the pod's namespace."""
        self.manifest = manifest
        self.manifest["metadata"] |= {"uid": str(uuid.uuid4()), "creationTimestamp": _now()}
        self.lines = []
        self.ended = asyncio.Event()
        self._runtime = runtime
        self._main, *self._sidecars = manifest["spec"]["containers"]
        self._container = self._resolve(folder, sources)
        self._process = None
        self._state = {"waiting": {"reason": "ContainerCreating"}}
        self._sidecar_state = {"running": {"startedAt": _now()}}
        self._task = asyncio.create_task(self._run(folder))

    def describe(self):
        states = [(self._main, self._state), *((c, self._sidecar_state) for c in self._sidecars)]
        if "waiting" in self._state:
            phase = "Pending"
        elif any("running" in state for _, state in states):
            phase = "Running"
        else:
            phase = "Failed" if self._state["terminated"]["exitCode"] else "Succeeded"
        statuses = [
            {
                "name": container["name"],
                "image": container["image"],
                "imageID": "",
                "ready": "running" in state,
                "restartCount": 0,
                "state": state,
            }
            for container, state in states
        ]
        return {**self.manifest, "status": {"phase": phase, "containerStatuses": statuses}}

    def xcom(self):
        result = self._container.mounts["/airflow/xcom"] / "return.json"
        return result.read_text() if result.exists() else ""

    def stop_sidecar(self):
        self._sidecar_state = _terminated(0)

    async def terminate(self, grace_seconds):
        """SIGTERM, and SIGKILL when the grace period is over."""
        if grace_seconds:
            await self._signal(signal.SIGTERM, grace_seconds)
        while not self.ended.is_set():
            await self._signal(signal.SIGKILL, 1)
        self.stop_sidecar()

    async def _signal(self, which, wait_seconds):
        # The container may not have started yet, or may just have ended.
        with suppress(RuntimeError, ProcessLookupError):
            if self._process and not self.ended.is_set():
                await asyncio.to_thread(self._runtime.send, self._container, self._process, which)
        with suppress(TimeoutError):
            await asyncio.wait_for(self.ended.wait(), wait_seconds)

    async def _run(self, folder):
        command, environment = self._runtime.launch(self._container)
        self._process = await asyncio.create_subprocess_exec(
            *command,
            env=environment,
            cwd=folder,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
            limit=_MAX_LINE_BYTES,
        )
        self._state = {"running": {"startedAt": _now()}}
        async for line in self._process.stdout:
            self.lines.append((datetime.now(UTC), line.decode(errors="replace").rstrip("\n")))
        code = await self._process.wait()
        self._state = _terminated(code if code >= 0 else 128 - code)
        if code and self._main.get("terminationMessagePolicy") == "FallbackToLogsOnError":
            self._state["terminated"]["message"] = "\n".join(t for _, t in self.lines[-80:])[-2048:]
        self.ended.set()

    def _resolve(self, folder, sources):
        environment = {}
        for source in self._main.get("envFrom", []):
            if "configMapRef" in source:
                environment |= sources["configmaps", source["configMapRef"]["name"]]["data"]
            else:
                encoded = sources["secrets", source["secretRef"]["name"]]["data"]
                environment |= {key: base64.b64decode(v).decode() for key, v in encoded.items()}
        for variable in self._main.get("env", []):
            environment[variable["name"]] = _expand(variable["value"], environment)
        mounts = {m["mountPath"]: folder / m["name"] for m in self._main.get("volumeMounts", [])}
        for volume in mounts.values():
            volume.mkdir(parents=True)
            volume.chmod(0o777)
        return Container(
            name=self.manifest["metadata"]["name"],
            command=[_expand(word, environment) for word in self._main.get("command", [])],
            arguments=[_expand(word, environment) for word in self._main.get("args", [])],
            environment=environment,
            mounts=mounts,
            security=self.manifest["spec"].get("securityContext", {})
            | self._main.get("securityContext", {}),
            memory=self._main.get("resources", {}).get("limits", {}).get("memory"),
        )


def _expand(text, environment):
    """Kubernetes's rule: $(NAME) is that variable if there is one, and $$ is $."""
    return re.sub(
        r"\$\$|\$\(([^)]*)\)",
        lambda match: "$" if match[0] == "$$" else environment.get(match[1], match[0]),
        text,
    )


def _terminated(code):
    reason = "Error" if code else "Completed"
    return {"terminated": {"exitCode": code, "reason": reason, "finishedAt": _now()}}


def _now():
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
