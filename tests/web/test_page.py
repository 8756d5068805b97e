"""The page in Chromium, over a real server, ledger and warehouse."""

import re
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
from playwright.sync_api import expect

from conftest import READ_TOKEN

RAGGED = "id,amount\n1,2\n3,4,5\n"


def test_signing_in_needs_the_right_token_and_an_empty_server_says_how_to_begin(
    page, server, photograph
):
    page.goto("/")
    page.get_by_label("Token").fill("a guess")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("The server refused that token.")
    photograph("sign-in")

    page.keyboard.type(server.token)
    page.keyboard.press("Enter")

    expect(page.get_by_text("No ingestions yet")).to_be_visible()
    photograph("empty")
    page.get_by_role("button", name="Sign out").click()
    page.reload()
    expect(page.get_by_label("Token")).to_be_visible()


def test_the_way_from_the_list_to_a_failed_file_and_its_retry(
    page, visit, create, ledger, photograph
):
    fine = create("audit.logins", labels={"team": "security"})
    fine.land("a.csv")
    fine.run()
    bills = create("raw.bills", labels={"team": "finance"}, run={"max_failure_rate": 0.5})
    for ago in range(29, -1, -1):
        day = datetime.now(UTC) - timedelta(days=ago)
        bills.land(
            f"{day:%Y-%m-%d}/eu.csv", rows=(400 if day.weekday() > 4 else 900) + ago * 37 % 300
        )
        bills.land(f"{day:%Y-%m-%d}/us.csv", RAGGED if ago in (0, 11) else None, rows=700 - 9 * ago)
        if ago == 10:
            bills.land(f"{day - timedelta(days=1):%Y-%m-%d}/us.csv", rows=600)
        past = (
            "update runs set started_at = started_at - %s, ended_at = ended_at - %s where id = %s"
        )
        ledger.query(past, timedelta(days=ago), timedelta(days=ago), bills.run()["id"])
    bad = f"{day:%Y-%m-%d}/us.csv"

    visit()

    rows = page.get_by_role("row")
    expect(rows.nth(1)).to_contain_text(re.compile("raw.bills.*Needs attention1 failed file"))
    expect(rows.nth(2)).to_contain_text(re.compile("audit.logins.*Healthy"))
    assert "token" not in page.url
    photograph("ingestions")
    page.get_by_role("link", name="raw.bills").click()
    expect(page.get_by_text(f"{bad} line 3: 3 fields, but the header has 2")).to_be_visible()
    expect(page.get_by_role("listitem", name=re.compile(r"Rows \d"))).to_have_count(30)
    expect(page.get_by_role("listitem", name="Failed files 1")).to_have_count(2)
    expect(rows).to_have_count(11)
    photograph("overview")
    page.get_by_role("button", name="Dark theme").click()
    page.reload()
    expect(page.locator("html")).to_have_css("background-color", "rgb(14, 17, 22)")
    expect(rows).to_have_count(11)
    photograph("overview-dark")
    page.get_by_role("button", name="Show older runs").click()
    expect(rows).to_have_count(31)
    page.get_by_role("link", name="See the files").click()
    expect(rows).to_have_count(2)

    bills.land(bad)
    page.get_by_role("button", name=f"Retry {bad}").click()

    expect(page.get_by_role("status")).to_contain_text("Queued 1 file, and started run")
    expect(page.get_by_text("Healthy")).to_be_visible()
    page.get_by_label("Status").select_option("")
    page.get_by_role("button", name=f"History of {bad}").click()
    expect(page.get_by_role("listitem")).to_contain_text(["Failed. line 3", "Loaded. 3 rows"])
    page.get_by_role("button", name="Show more").click()
    expect(rows).to_have_count(61)


def test_a_file_is_found_by_keyboard_and_its_name_stays_text(page, visit, create, photograph):
    name = "<img src=x onerror=alert(1)>&amp;.csv"
    ingestion = create("raw.odd")
    ingestion.land("plain.csv")
    ingestion.land(name, RAGGED)
    ingestion.run()
    visit()
    expect(page.get_by_role("link", name="raw.odd")).to_be_visible()

    page.keyboard.press("/")
    page.keyboard.type("odd")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 file failed")).to_be_visible()
    for key in ["Tab"] * 5 + ["Enter"]:
        page.keyboard.press(key)
    expect(page.get_by_role("row")).to_have_count(3)
    photograph("files")
    page.keyboard.press("/")
    page.keyboard.type("<img")

    expect(page.get_by_role("row")).to_have_count(2)
    expect(page.locator("td code")).to_have_text(name)
    expect(page.locator("main img")).to_have_count(0)
    page.keyboard.type("?")
    expect(page.get_by_text("Lading has seen no such file")).to_be_visible()


@pytest.mark.parametrize(
    ("decision", "after", "status"),
    [
        ("Merge", "amount: string", "SUCCESS"),
        ("Accept", "amount_v1: long, with the old values", "SUCCESS"),
        ("Reject", "amount: long", "PERMANENTLY_SKIPPED"),
    ],
)
def test_a_schema_change_is_shown_before_and_after_and_decided(
    page, visit, create, photograph, decision, after, status
):
    ingestion = create(f"raw.{decision.lower()}")
    ingestion.land("a.csv")
    ingestion.run()
    ingestion.land("b.csv", "id,amount\n9,free\n")
    ingestion.run()
    visit(ingestion.address)
    page.get_by_role("link", name="Review the change").click()

    page.get_by_role("radio", name=decision).check()

    expect(page.get_by_role("group", name="Before")).to_contain_text("amount: long")
    expect(page.get_by_role("group", name="After")).to_contain_text(after)
    photograph(f"schema-{decision.lower()}")
    page.get_by_role("button", name=f"{decision} and").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text(re.compile("2(Applied|Rejected)"))
    assert ingestion.get("/files?path=b.csv")["items"][0]["status"] == status


def test_a_run_shows_its_progress_until_it_ends(page, visit, create, ledger, photograph):
    ingestion = create("raw.live")
    visit(ingestion.address)
    expect(page.get_by_text("No runs yet")).to_be_visible()
    ingestion.land("a.csv")

    with psycopg.connect(ledger.url()) as holder:
        # The run reads its file, and then waits to publish.
        holder.execute("lock table intents in share mode")
        page.get_by_role("button", name="Run now").click()
        expect(page.get_by_role("progressbar")).to_have_attribute("value", "99")
        expect(page.get_by_text("1 processing")).to_be_visible()
        photograph("running")

    expect(page.get_by_role("progressbar")).to_have_count(0)
    expect(page.get_by_role("row").nth(1)).to_contain_text("Loaded")
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_role("button", name="Run now")).to_be_disabled()
    expect(page.get_by_role("button", name="Resume")).to_be_focused()


def test_read_only_tokens_missing_things_and_outages_are_explained(page, visit, create, photograph):
    ingestion = create("raw.quiet")
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 400, "height": 800})
    visit(ingestion.address, READ_TOKEN)
    expect(page.get_by_role("button", name="Run now")).to_be_disabled()
    expect(page.get_by_text("No runs yet")).to_be_visible()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 400

    page.route("**/api/**", lambda route: route.abort())
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached.")
    photograph("outage")
    page.unroute("**/api/**")
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_role("alert")).to_have_count(0)

    page.goto("/#/ingestions/999")
    expect(page.get_by_role("alert")).to_contain_text("There is no ingestion 999.")
