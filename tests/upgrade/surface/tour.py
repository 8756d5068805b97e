"""Uses a build's commands and routes in a new home, and records what they really answer.

Every release takes the same tour, so it can use only what the oldest release has. It makes
failures, conflicts and transforms happen, so that lists have items and few fields stay null.
"""

import json

from harness.processes import wait_for
from surface import Surface, json_values, metrics, openapi, served_routes

INGESTION = "/api/v1/ingestions/{id}"
REFINED, TROUBLED, STAGED, SCHEDULED = "tour.refined", "tour.troubled", "tour.staged", "tour.due"


class Tour:
    def __init__(self, home):
        self._home = home
        self.exit_statuses = {}
        self.command_results = Surface()
        self.api_answers = Surface()
        self.openapi = home.server.call("GET", "/openapi.json")
        self.served_routes = served_routes.read(home.server, self.openapi)
        self.metrics = Surface()

    def take(self):
        # It is due when the next minute begins. The other steps fill most of that wait.
        self._home.server.create(self._home.spec(SCHEDULED, run={"schedule": "* * * * *"}))
        self._refine_through_the_api()
        self._fail_and_hold_files()
        self._decide_through_the_api()
        self._read_reports()
        self._run_stages()
        self._change_through_the_api()
        self.metrics = metrics.read(self._home.server.send("GET", "/metrics")[1])
        self._dispatch()
        return self

    def _refine_through_the_api(self):
        home = self._home
        home.write(REFINED, "a.json", {"id": 1}, {"id": None})
        spec = home.spec(REFINED, labels={"team": "tour"}, transforms=[{"drop_nulls": ["id"]}])
        for action in ("test-connection", "preview"):
            self._request("POST", f"/api/v1/{action}", spec)
        self._request("POST", "/api/v1/ingestions", spec, 201)
        self._request("PUT", INGESTION, spec, id=REFINED)
        for action in ("test-connection", "preview"):
            self._request("POST", f"{INGESTION}/{action}", id=REFINED)
        run = home.server.ended(self._request("POST", f"{INGESTION}/run", status=202, id=REFINED))
        self._get_every_route(id=REFINED, run_id=run["id"])

    def _fail_and_hold_files(self):
        home = self._home
        home.write(TROUBLED, "good.csv", "id,fare,weight", '1,10,"1,234"')
        home.write(TROUBLED, "fixed.json", {"id": 2}, '{"id": ')
        ingest = ["ingest", home.source(TROUBLED), "--table", TROUBLED, "--json"]
        self._add_result("ingest --json", self._provoke("a run with a failed file", *ingest))
        home.write(TROUBLED, "fixed.json", {"id": 2})
        home.write(TROUBLED, "held.json", {"id": 3, "fare": "free"})
        home.write(TROUBLED, "failed.json", {"id": 4}, '{"id": ')
        printed = self._provoke("a run with a held file", "run", TROUBLED, "--json")
        self._add_result("run --json", printed)
        self._get_every_route(id=TROUBLED, run_id=json.loads(printed)["id"])
        self._add_result("schema list --json", home.lading("schema", "list", TROUBLED, "--json"))

    def _decide_through_the_api(self):
        versions = self._request("GET", f"{INGESTION}/schema-versions", id=TROUBLED)["items"]
        # The same run also records the columns that its JSON files lack, as a newer version.
        (pending,) = [version for version in versions if version["status"] == "PENDING"]
        approve = INGESTION + "/schema-versions/{version_id}/approve"
        decision = '{"action": "merge"}'
        self._request("POST", approve, decision, id=TROUBLED, version_id=pending["id"])
        self._request("GET", f"{INGESTION}/schema-versions", id=TROUBLED)

    def _read_reports(self):
        for command, *arguments in [
            ["status"],
            ["runs", TROUBLED],
            ["runs", REFINED],
            ["files", TROUBLED, "--history"],
        ]:
            self._add_result(f"{command} --json", self._home.lading(command, *arguments, "--json"))
        self._provoke("an unknown flag", "status", "--no-such-flag")
        self._provoke("an invalid spec", "apply", self._home.spec_file(STAGED, no_such_key=1))

    def _run_stages(self):
        home = self._home
        home.write(STAGED, "good.json", {"id": 1})
        home.write(STAGED, "failed.json", {"id": 2}, '{"id": ')
        run = ["--ingestion", STAGED, "--run-key", "first"]
        spec = ["--spec", home.spec_file(STAGED), "--scheduled-date", "2026-01-31"]
        self._provoke("discover", "discover", *run, *spec)
        self._run_with_output("reconcile", "reconcile", *run)
        self._provoke("process-shard with a bad file", "process-shard", *run)
        self._run_with_output("finalize of a failed run", "finalize", *run)

        self._request("POST", f"{INGESTION}/pause", id=STAGED)
        run = ["--ingestion", STAGED, "--run-key", "second"]
        self._provoke("discover of a paused ingestion", "discover", *run)
        self._request("POST", f"{INGESTION}/resume", id=STAGED)
        home.lading("discover", *run)
        open_run = self._request("GET", INGESTION, id=STAGED)["open_run_id"]
        self._request("POST", "/api/v1/runs/{run_id}/abandon", run_id=open_run)

    def _change_through_the_api(self):
        self._request("POST", f"{INGESTION}/retry", id=TROUBLED)
        self._request("POST", f"{INGESTION}/reload", '{"path": "good.csv"}', id=TROUBLED)
        self._request("DELETE", INGESTION, status=204, id=REFINED)
        self._request("GET", INGESTION, status=404, id="no.such")

    def _dispatch(self):
        wait_for(
            "a scheduled run", lambda: self._run_with_output("dispatch", "dispatch")["due"], 300
        )

    def _get_every_route(self, **values):
        """Takes the routes from the document, so a later release's new routes are read too."""
        for route in openapi.routes(self.openapi):
            needed = {each["name"] for each in route.parameters if each.get("required")}
            content = route.operation["responses"].get("200", {}).get("content", {})
            # The document itself has a test of its own.
            is_json = "application/json" in content and not route.path.endswith("/openapi.json")
            if route.method == "GET" and is_json and needed <= values.keys():
                self._request("GET", route.path, **values)

    def _request(self, method, route, body="", status=200, **values):
        answer = self._home.server.json_answer(method, route.format(**values), body, status)
        json_values.add(self.api_answers, f"{method} {route} {status}: $", answer)
        return answer

    def _provoke(self, situation, *arguments):
        """Records a command's exit status, and gives its standard output."""
        done = self._home.execute(self._home.build.launcher, *arguments)
        self.exit_statuses[situation] = done.returncode
        # pytest shows this if a later step fails.
        print(situation, "exited with", done.returncode, done.stderr)
        return done.stdout

    def _run_with_output(self, situation, command, *arguments):
        file = self._home.folder / f"{command}.json"
        printed = self._provoke(situation, command, *arguments, "--output", file)
        self._add_result(f"{command} --output", file.read_text())
        return self._add_result(command, printed)

    def _add_result(self, command, text):
        assert text, f"lading {command} gave no result"
        result = json.loads(text)
        json_values.add(self.command_results, f"lading {command}: $", result)
        return result
