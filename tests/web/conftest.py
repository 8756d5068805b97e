import itertools
import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from harness import REPOSITORY
from harness.lading_server import lading_server
from harness.postgres import postgres, scratch_folder

READ_TOKEN = "the-read-only-token"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def folder():
    with scratch_folder() as made:
        yield made


@pytest.fixture(scope="session")
def ledger(folder):
    with postgres(folder / "postgres", "127.0.0.1") as running:
        yield running.create("lading")


@pytest.fixture(scope="session")
def server(folder, ledger):
    variables = {
        "LADING_DB_URL": ledger.url(),
        "LADING_WAREHOUSE": str(folder / "warehouse"),
        "LADING_ALLOWED_SOURCES": str(folder / "landing"),
        "LADING_API_READ_TOKEN": READ_TOKEN,
    }
    with lading_server(folder / "server.log", variables) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    assert chromium, "These tests need chromium or google-chrome on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def page(browser, server):
    """Fails the test if the page throws, opens a dialog, or asks another host for anything."""
    context = browser.new_context(base_url=server.url, viewport={"width": 1200, "height": 860})
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    page.on("request", lambda sent: sent.url.startswith(server.url) or faults.append(sent.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def visit(page, server):
    def visit(address="/", token=server.token):
        page.goto(f"/#token={token}")
        expect(page.get_by_role("heading", name="Ingestions", exact=True)).to_be_visible()
        page.goto(f"/#{address}")

    return visit


@pytest.fixture
def photograph(page):
    def photograph(name):
        page.screenshot(path=REPOSITORY / f"tests/web/target/{name}.png", full_page=True)

    return photograph


class Ingestion:
    def __init__(self, server, folder, name, **spec):
        self._server = server
        self._ids = itertools.count()
        self.source = folder / "landing" / name.split(".")[1]
        self.source.mkdir(parents=True, exist_ok=True)
        source = {"path": str(self.source), **spec.pop("source", {})}
        # Its schedule stays out of the way.
        run = {"start_date": "2999-01-01", **spec.pop("run", {})}
        whole = {"source": source, "table": {"name": name}, "run": run, **spec}
        self.address = server.create(json.dumps(whole))

    def land(self, path, text=None, rows=3):
        file = self.source / path
        file.parent.mkdir(parents=True, exist_ok=True)
        lines = (f"{next(self._ids)},{7 + row % 90}\n" for row in range(rows))
        file.write_text(text or "id,amount\n" + "".join(lines))

    def run(self):
        return self._server.run(self.address)

    def get(self, path=""):
        return self._server.call("GET", self.address + path)


@pytest.fixture
def create(server, folder):
    made = []

    def create(name, **spec):
        made.append(Ingestion(server, folder, name, **spec))
        return made[-1]

    yield create
    for ingestion in made:
        server.call("DELETE", ingestion.address, status=204)
