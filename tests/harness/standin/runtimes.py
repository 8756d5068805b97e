"""Two ways to run a container of the Jib image."""

import json
import os
import shutil
import tarfile
from dataclasses import dataclass
from pathlib import Path

from kubernetes.utils import parse_quantity

from harness import IMAGE_ARCHIVE
from harness.processes import LOOPBACK, run

DESCRIPTIONS = {
    "podman": "a container of the Jib image under podman",
    "process": "a process from the Jib image's layers, NOT a container: "
    "its user, read-only root and memory limit are not applied",
}


def available_runtime():
    return "podman" if shutil.which("podman") else "process"


def image_metadata():
    """The archive's manifest, and the configuration that its containers start with."""
    with tarfile.open(IMAGE_ARCHIVE) as archive:
        [manifest] = json.load(archive.extractfile("manifest.json"))
        return manifest, json.load(archive.extractfile(manifest["Config"]))["config"]


@dataclass(frozen=True)
class Container:
    """A pod's main container, with its variables and volumes resolved."""

    name: str
    command: list[str]
    arguments: list[str]
    environment: dict[str, str]
    mounts: dict[str, Path]
    security: dict
    memory: str | None


class Podman:
    """Keeps its images and containers in a folder of its own."""

    def __init__(self, folder):
        self._podman = [shutil.which("podman"), f"--root={folder}/root", f"--runroot={folder}/run"]
        self._podman += ["--cgroup-manager=cgroupfs", "--events-backend=none"]
        if runc := shutil.which("runc"):
            self._podman.append(f"--runtime={runc}")
        self._image = image_metadata()[0]["RepoTags"][0]
        run([*self._podman, "load", "--input", IMAGE_ARCHIVE])

    def launch(self, container):
        """The command and environment of a process that lives as long as the container."""
        options = ["--rm", "--pull=never", f"--name={container.name}", "--http-proxy=false"]
        options += ["--network=host", "--dns=none", f"--hostname={container.name}"]
        options += [f"--add-host={container.name}:{LOOPBACK}", "--log-driver=none"]
        options += ["--ulimit=nofile=4096:4096", "--ulimit=nproc=4096:4096", "--passwd=false"]
        security = container.security
        if "runAsUser" in security:
            options.append(f"--user={security['runAsUser']}:{security.get('runAsGroup', 0)}")
        if security.get("readOnlyRootFilesystem"):
            options += ["--read-only", "--read-only-tmpfs=false"]
        if security.get("allowPrivilegeEscalation") is False:
            options.append("--security-opt=no-new-privileges")
        options += [f"--cap-drop={c}" for c in security.get("capabilities", {}).get("drop", [])]
        if container.memory:
            options.append(f"--memory={int(parse_quantity(container.memory))}")
        if container.command:
            options.append(f"--entrypoint={json.dumps(container.command)}")
        options += [f"--volume={folder}:{path}:z" for path, folder in container.mounts.items()]
        options += [f"--env={name}" for name in container.environment]
        command = [*self._podman, "run", *options, self._image, *container.arguments]
        return command, {**os.environ, **container.environment}

    def send(self, container, process, signal):
        run([*self._podman, "kill", f"--signal={signal.name}", container.name])

    def close(self):
        run([*self._podman, "rm", "--all", "--force", "--time=0"])
        run([*self._podman, "rmi", "--all", "--force"])


class Process:
    """Unpacks the layers, and runs the entry point with its paths moved to where they now are."""

    def __init__(self, folder):
        manifest, self._config = image_metadata()
        self._root = folder / "root"
        with tarfile.open(IMAGE_ARCHIVE) as archive:
            for name in manifest["Layers"]:
                with tarfile.open(fileobj=archive.extractfile(name)) as layer:
                    layer.extractall(self._root, filter="tar")
        class_path = self._root / "app/jib-classpath-file"
        class_path.write_text(class_path.read_text().replace("/app/", f"{self._root}/app/"))

    def launch(self, container):
        environment = dict(entry.split("=", 1) for entry in self._config["Env"])
        program, *arguments = container.command or self._config["Entrypoint"]
        path = ":".join(f"{self._root}{folder}" for folder in environment["PATH"].split(":"))
        moves = {"/app": self._root / "app", **container.mounts}
        arguments = [_moved(argument, moves) for argument in [*arguments, *container.arguments]]
        temporary = f"-Djava.io.tmpdir={container.mounts['/tmp']}"
        command = [shutil.which(program, path=path), temporary, *arguments]
        return command, {**environment, **container.environment}

    def send(self, container, process, signal):
        process.send_signal(signal)

    def close(self):
        shutil.rmtree(self._root)


def _moved(argument, moves):
    for path, folder in moves.items():
        for lead in "@=":
            if f"{lead}{path}/" in argument:
                return argument.replace(f"{lead}{path}/", f"{lead}{folder}/", 1)
    return argument


RUNTIMES = {"podman": Podman, "process": Process}
