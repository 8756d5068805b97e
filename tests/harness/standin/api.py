"""The eight calls that KubernetesPodOperator makes, and ConfigMaps and Secrets for the tests.

Airflow's calls must be allowed by the role in docker/kubernetes, and a pod must fit the schema.
"""

import asyncio
import json
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import kubernetes_validate
import yaml
from aiohttp import web

from harness import REPOSITORY
from harness.processes import LOOPBACK
from harness.standin import ADMINISTRATOR, LAUNCHER
from harness.standin.pod import Pod
from harness.standin.runtimes import RUNTIMES

_STDOUT, _RESULT = b"\x01", b"\x03"


class Api:
    def __init__(self, folder, runtime):
        self._folder = folder
        self._runtime = runtime
        self._users = {t: u for u, t in json.loads((folder / "tokens.json").read_text()).items()}
        self._role = yaml.safe_load((REPOSITORY / "docker/kubernetes/role.yaml").read_text())
        self._pods = {}
        self._sources = {}
        self._deletions = set()

    def application(self):
        source = "{kind:configmaps|secrets}"
        application = web.Application()
        for method, path, resource, verb, handler in [
            ("GET", "pods", "pods", "list", self._list),
            ("POST", "pods", "pods", "create", self._create),
            ("GET", "pods/{name}", "pods", "get", self._get),
            ("PATCH", "pods/{name}", "pods", "patch", self._patch),
            ("DELETE", "pods/{name}", "pods", "delete", self._delete),
            ("GET", "pods/{name}/log", "pods/log", "get", self._log),
            ("GET", "pods/{name}/exec", "pods/exec", "get", self._exec),
            ("GET", "events", "events", "list", self._events),
            ("POST", source, "configuration", "create", self._create_source),
            ("DELETE", source + "/{name}", "configuration", "delete", self._delete_source),
        ]:
            route = "/api/v1/namespaces/{namespace}/" + path
            application.router.add_route(method, route, self._guarded(handler, resource, verb))
        application.on_shutdown.append(self._shut_down)
        return application

    def _guarded(self, handler, resource, verb):
        allowed = {ADMINISTRATOR}
        if any(resource in r["resources"] and verb in r["verbs"] for r in self._role["rules"]):
            allowed.add(LAUNCHER)

        async def guarded(request):
            token = request.headers.get("Authorization", "").removeprefix("Bearer ")
            if self._users.get(token) not in allowed:
                print(f"Forbidden: {verb} {resource}", flush=True)
                raise _failure(web.HTTPForbidden, f"cannot {verb} resource {resource}")
            return await handler(request)

        return guarded

    def _pod(self, request):
        name = request.match_info["name"]
        if name not in self._pods:
            raise _failure(web.HTTPNotFound, f'pods "{name}" not found')
        return self._pods[name]

    async def _list(self, request):
        terms = [term for term in request.query.get("labelSelector", "").split(",") if term]
        pods = [
            pod.describe()
            for pod in self._pods.values()
            if all(_selects(term, pod.manifest["metadata"].get("labels", {})) for term in terms)
        ]
        return web.json_response({"metadata": {}, "items": pods})

    async def _create(self, request):
        manifest = await request.json()
        name = manifest["metadata"]["name"]
        try:
            version = kubernetes_validate.latest_version()
            await asyncio.to_thread(kubernetes_validate.validate, manifest, version, strict=True)
        except kubernetes_validate.ValidationError as error:
            raise _failure(web.HTTPUnprocessableEntity, error.message) from None
        self._pods[name] = Pod(manifest, self._folder / "pods" / name, self._runtime, self._sources)
        return web.json_response(self._pods[name].describe(), status=201)

    async def _get(self, request):
        return web.json_response(self._pod(request).describe())

    async def _patch(self, request):
        pod = self._pod(request)
        pod.manifest["metadata"]["labels"] |= (await request.json())["metadata"]["labels"]
        return web.json_response(pod.describe())

    async def _delete(self, request):
        pod = self._pod(request)
        default = pod.manifest["spec"].get("terminationGracePeriodSeconds", 30)
        grace = int(request.query.get("gracePeriodSeconds", default))
        name = request.match_info["name"]
        if grace == 0:
            del self._pods[name]
        deletion = asyncio.create_task(pod.terminate(grace))
        self._deletions.add(deletion)
        deletion.add_done_callback(lambda _: self._pods.pop(name, None))
        return web.json_response(pod.describe())

    async def _log(self, request):
        pod = self._pod(request)
        flags = {name for name, value in request.query.items() if value.lower() == "true"}
        since = datetime.now(UTC) - timedelta(seconds=int(request.query.get("sinceSeconds", 1e9)))
        response = web.StreamResponse()
        await response.prepare(request)
        sent = 0
        while True:
            last = pod.ended.is_set() or "follow" not in flags
            lines, sent = pod.lines[sent:], len(pod.lines)
            for at, text in lines:
                stamp = f"{at:%Y-%m-%dT%H:%M:%S.%fZ} " if "timestamps" in flags else ""
                if at >= since:
                    await response.write(f"{stamp}{text}\n".encode())
            if last:
                return response
            await asyncio.sleep(0.1)

    async def _exec(self, request):
        """The first exec prints the XCom file; the second, with input, ends the sidecar."""
        pod = self._pod(request)
        socket = web.WebSocketResponse(protocols=["v4.channel.k8s.io"])
        await socket.prepare(request)
        if request.query.get("stdin", "").lower() == "true":
            await socket.receive()
            pod.stop_sidecar()
        else:
            output = pod.xcom() or "__airflow_xcom_result_empty__\n"
            await socket.send_bytes(_STDOUT + output.encode())
        await socket.send_bytes(_RESULT + b'{"metadata":{},"status":"Success"}')
        await socket.close()
        return socket

    async def _events(self, request):
        return web.json_response({"metadata": {}, "items": []})

    async def _create_source(self, request):
        source = await request.json()
        self._sources[request.match_info["kind"], source["metadata"]["name"]] = source
        return web.json_response(source, status=201)

    async def _delete_source(self, request):
        del self._sources[request.match_info["kind"], request.match_info["name"]]
        return web.json_response({"kind": "Status", "status": "Success"})

    async def _shut_down(self, application):
        await asyncio.gather(*(pod.terminate(0) for pod in self._pods.values()))
        self._runtime.close()


def _selects(term, labels):
    if term.startswith("!"):
        return term[1:] not in labels
    key, value = term.split("=")
    return labels.get(key[:-1]) != value if key.endswith("!") else labels.get(key) == value


def _failure(kind, message):
    status = {"kind": "Status", "status": "Failure", "message": message, "code": kind.status_code}
    return kind(text=json.dumps(status), content_type="application/json")


if __name__ == "__main__":
    port, folder, runtime = int(sys.argv[1]), Path(sys.argv[2]), RUNTIMES[sys.argv[3]]
    web.run_app(Api(folder, runtime(folder)).application(), host=LOOPBACK, port=port)
