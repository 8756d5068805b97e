"""A release makes a home, and the current code carries on with it.

Each test has an ingestion of its own, so the tests can run alone and in any order.
"""

import json
from dataclasses import dataclass

import pytest

import released_home
from harness.processes import run
from home import Home, open_home
from released_home import BILL_COST, customer, deliver_bill
from surface import Surface, assert_kept, ledger


@dataclass(frozen=True)
class Contents:
    tables: dict
    files: list
    runs: list

    @classmethod
    def of(cls, home):
        files = "select file_path, status, error_type, records_ingested, records_rejected"
        runs = "select id, ingestion_id, run_key, status, records_ingested, snapshot_id"
        return cls(
            home.tables(),
            home.ledger.query(f"{files} from processed_files order by file_path"),
            home.ledger.query(f"{runs} from runs order by id"),
        )


@dataclass(frozen=True)
class Upgrade:
    home: Home
    before: Contents
    after: Contents
    released_columns: Surface


@pytest.fixture(scope="module")
def upgrade(release, current, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgrade")
    with open_home(release, folder) as home:
        released_home.fill(home)
        before = Contents.of(home)
        released_columns = ledger.documented_columns(release, home.ledger)
    # The current code must start PostgreSQL itself, on the release's data folder.
    assert not (folder / "home/postgres/data/postmaster.pid").exists()
    plugins = compile_plugin(release, tmp_path_factory.mktemp("plugins"))
    with open_home(current, folder, LADING_PLUGINS=str(plugins)) as home:
        yield Upgrade(home, before, Contents.of(home), released_columns)


@pytest.fixture
def home(upgrade):
    return upgrade.home


def compile_plugin(build, folder):
    example, classes = build.tree / "examples/plugin", folder / "classes"
    run(["javac", "-proc:none", "-cp", build.class_path, "-d", classes, *example.glob("*.java")])
    run(["jar", "cf", folder / "mask.jar", "-C", classes, ".", "-C", example, "META-INF"])
    return folder


def assert_verify_agrees(home, name):
    assert "agree" in home.lading("verify", name)


def test_the_upgrade_alone_changes_no_row_file_or_run(upgrade):
    assert upgrade.before.tables["old.logs_rejects"]
    assert upgrade.after.tables == upgrade.before.tables
    assert upgrade.after.files == upgrade.before.files
    assert upgrade.after.runs == upgrade.before.runs


def test_the_public_ledger_columns_and_views_are_kept(upgrade, home):
    assert_kept(
        upgrade.released_columns,
        ledger.all_columns(home.ledger),
        "processed_files.file_path has the type text",
        "ingestions.deleted_at",
        "schema_versions.decided_at",
        "ingestion_health.records_24h",
    )


def test_an_append_table_takes_new_and_changed_files_and_loads_no_other_again(home):
    name = "old.events"
    assert_verify_agrees(home, name)
    home.write(name, "b.csv", "id,kind", "3,scroll", "4,view")
    home.write(name, "c.json", {"id": 5, "kind": "click"})

    result = json.loads(home.lading("run", name, "--json"))

    assert result["files_processed"] == 2
    assert home.rows(name, "id", "kind") == [
        ("a.json", 1, "click"),
        ("a.json", 2, "view"),
        ("b.csv", 3, "scroll"),
        ("b.csv", 4, "view"),
        ("c.json", 5, "click"),
    ]
    assert_verify_agrees(home, name)


def test_a_reloaded_file_keeps_its_place_in_a_merge(home):
    name = "old.moves"
    home.lading("reload", name, "--path", "z.json")

    home.run_in_server(name)

    assert home.rows(name, "id", "city") == [("a.json", 2, "Lima"), ("z.json", 1, "Oslo")]
    assert_verify_agrees(home, name)


def test_a_merge_keeps_the_newest_row_of_each_key(home):
    name = "old.customers"
    assert_verify_agrees(home, name)
    home.write(
        name, "3.json", customer(1, 2, "Bern"), customer(2, 4, "Old"), customer(4, 1, "Doha")
    )

    home.run_in_server(name)

    assert home.rows(name, "id", "city") == [
        ("2.json", 2, "Lima"),
        ("2.json", 3, "Kyiv"),
        ("3.json", 1, "Bern"),
        ("3.json", 4, "Doha"),
    ]
    assert_verify_agrees(home, name)


def test_a_waiting_overwrite_is_published_whole_once_its_bad_file_is_fixed(home):
    name = "old.stock"
    assert_verify_agrees(home, name)
    home.write(name, "tuesday-2.json", {"id": 4}, {"id": 5})

    home.run_in_server(name)

    assert home.rows(name, "id") == [
        ("tuesday-1.json", 3),
        ("tuesday-2.json", 4),
        ("tuesday-2.json", 5),
    ]
    assert set(home.files(name).values()) == {"SUCCESS"}
    assert_verify_agrees(home, name)


def test_a_dated_overwrite_keeps_its_dump_until_a_later_one_comes(home):
    name = "old.prices"
    assert_verify_agrees(home, name)
    home.write(name, "2025-01-02/second.json", {"id": 2})

    home.lading("run", name, "--date", "2025-01-02")

    assert home.rows(name, "id") == [("third.json", 3)]
    assert home.files(name)["second.json"] == "SKIPPED SUPERSEDED"

    home.write(name, "2025-01-04/fourth.json", {"id": 4})
    home.lading("run", name, "--date", "2025-01-04")

    assert home.rows(name, "id") == [("fourth.json", 4)]
    assert_verify_agrees(home, name)


def test_overwritten_partitions_keep_their_rows_and_take_a_late_part(home):
    name = "old.sales"
    assert_verify_agrees(home, name)
    snapshots = home.snapshots(name)

    home.run_in_server(name)

    assert home.snapshots(name) == snapshots

    home.write(name, "day=1/first.json", {"id": 10})
    home.write(name, "day=2/third.json", {"id": 200})
    home.run_in_server(name)

    assert home.rows(name, "id") == [
        ("first.json", 2),
        ("first.json", 10),
        ("second.json", 20),
        ("third.json", 200),
    ]
    assert_verify_agrees(home, name)


def test_a_bill_keeps_its_rows_until_the_setting_that_the_warning_names_corrects_it(home):
    name = "old.bill"

    idle = json.loads(home.lading("run", name, "--json"))

    assert home.total(name, BILL_COST) == (9, 141.75)
    assert "source.preset: aws_cur" in idle["warnings"][0]

    snapshots = home.snapshots(name)
    home.ingest(name, "--set", "source.preset=aws_cur")

    assert home.total(name, BILL_COST) == (3, 131.25)
    assert home.snapshots(name) == snapshots + 1
    assert_verify_agrees(home, name)

    deliver_bill(home, name, "20260301-20260401", "20260304T010101Z", 50.0)
    assert json.loads(home.lading("run", name, "--json"))["warnings"] == []
    assert home.total(name, BILL_COST) == (2, 150.5)


def test_a_held_file_loads_once_its_schema_change_is_approved(home):
    name = "old.trips"
    assert_verify_agrees(home, name)

    home.lading("schema", "approve", name, "2", "--action", "merge")
    home.lading("run", name)

    assert home.rows(name, "id", "fare") == [("a.json", 1, "10"), ("b.json", 2, "free")]
    assert_verify_agrees(home, name)


def test_rejects_stay_until_their_file_is_fixed(home):
    name = "old.logs"
    assert_verify_agrees(home, name)
    home.write(name, "b.json", {"id": 3}, {"id": 4}, {"id": 5})
    home.write(name, "c.json", {"id": 6}, "a new bad line", {"id": 7})

    home.lading("run", name)

    assert home.rows(name, "id") == [
        *[("a.json", 1), ("a.json", 2)],
        *[("b.json", 3), ("b.json", 4), ("b.json", 5)],
        *[("c.json", 6), ("c.json", 7)],
    ]
    assert home.rows(f"{name}_rejects", "line", "raw") == [
        ("a.json", 2, "not a record"),
        ("c.json", 2, "a new bad line"),
    ]
    assert_verify_agrees(home, name)


def test_a_staged_batch_is_published_once(home):
    name = "old.orders"
    assert_verify_agrees(home, name)
    # Without the source files, the rows can come only from what the release staged.
    for file in ("b.json", "c.json"):
        (home.source(name) / file).unlink()
    published = [
        ("a.json", 1, None),
        ("b.json", 2, None),
        ("b.json", 3, None),
        ("c.json", 4, "new column"),
    ]

    assert json.loads(home.stage("finalize", name))["status"] == "SUCCESS"
    assert home.rows(name, "id", "coupon") == published

    home.write(name, "d.json", {"id": 5})
    home.lading("run", name)

    assert home.rows(name, "id", "coupon") == [*published, ("d.json", 5, None)]
    assert_verify_agrees(home, name)


def test_a_plugin_compiled_against_the_release_transforms_rows(home):
    name = "new.cards"
    home.write(name, "a.json", {"card": "card-1234"})
    home.server.create(home.spec(name, transforms=[{"mask": "card"}]))

    home.run_in_server(name)

    assert home.rows(name, "card") == [("a.json", "*****1234")]


def test_the_four_stages_start_by_their_class_names(home):
    name = "new.stages"
    home.write(name, "a.json", {"id": 1})
    java = ["java", f"@{home.build.tree}/tasks/src/main/jvm/jvm.options"]
    java += ["-cp", home.build.class_path]

    for main, *options in [
        ["DiscoverMain", "--spec", home.spec_file(name)],
        ["ReconcileMain"],
        ["ProcessShardMain"],
        ["FinalizeMain"],
    ]:
        options += ["--ingestion", name, "--run-key", "by-class-name"]
        done = home.execute(*java, f"io.lading.cli.{main}", *options)
        assert done.returncode == 0, done.stderr

    assert home.rows(name, "id") == [("a.json", 1)]
