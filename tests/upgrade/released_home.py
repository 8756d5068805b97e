"""What a release leaves in the home. Each function asserts the state that it is there to make."""

CUT_RECORD = '{"id": 9, "note": '
BILL_COST = "lineitem_unblendedcost"


def fill(home):
    _append_table(home)
    _merge(home)
    _merge_by_arrival(home)
    _overwrite_that_waits_for_a_bad_file(home)
    _dated_overwrite(home)
    _overwritten_partitions(home)
    _bill_that_is_counted_twice(home)
    _held_file(home)
    _rejects(home)
    _staged_batch(home)


def _append_table(home):
    name = "old.events"
    home.write(name, "a.json", {"id": 1, "kind": "click"}, {"id": 2, "kind": "view"})
    home.write(name, "b.csv", "id,kind", "3,click")
    home.ingest(name)

    assert home.rows(name, "id", "kind") == [
        ("a.json", 1, "click"),
        ("a.json", 2, "view"),
        ("b.csv", 3, "click"),
    ]


def _merge(home):
    name = "old.customers"
    home.server.create(home.spec(name, {"mode": "merge", "keys": ["id"], "order_by": "version"}))
    home.write(name, "1.json", customer(1, 1, "Oslo"), customer(2, 1, "Rome"))
    home.run_in_server(name)
    home.write(name, "2.json", customer(2, 5, "Lima"), customer(3, 1, "Kyiv"))
    home.run_in_server(name)

    assert home.rows(name, "id", "city") == [
        ("1.json", 1, "Oslo"),
        ("2.json", 2, "Lima"),
        ("2.json", 3, "Kyiv"),
    ]


def customer(key, version, city):
    return {"id": key, "version": version, "city": city}


def _merge_by_arrival(home):
    name = "old.moves"
    home.server.create(home.spec(name, {"mode": "merge", "keys": ["id"]}))
    home.write(name, "z.json", customer(1, 1, "Oslo"), customer(2, 1, "Rome"))
    home.run_in_server(name)
    home.write(name, "a.json", customer(2, 1, "Lima"))
    home.run_in_server(name)


def _overwrite_that_waits_for_a_bad_file(home):
    name = "old.stock"
    home.server.create(home.spec(name, {"mode": "overwrite"}))
    home.write(name, "monday.json", {"id": 1}, {"id": 2})
    home.run_in_server(name)
    home.write(name, "tuesday-1.json", {"id": 3})
    home.write(name, "tuesday-2.json", {"id": 4}, CUT_RECORD)
    home.run_in_server(name, "FAILED")

    assert home.rows(name, "id") == [("monday.json", 1), ("monday.json", 2)]
    assert home.files(name) == {
        "monday.json": "SUCCESS",
        "tuesday-1.json": "SKIPPED INCOMPLETE",
        "tuesday-2.json": "FAILED CORRUPT",
    }


def _dated_overwrite(home):
    name = "old.prices"
    home.server.create(home.spec(name, {"mode": "overwrite"}, {"date_layout": "{yyyy}-{MM}-{dd}"}))
    home.write(name, "2025-01-01/first.json", {"id": 1})
    home.lading("run", name, "--date", "2025-01-01")
    home.write(name, "2025-01-03/third.json", {"id": 3})
    home.lading("run", name, "--date", "2025-01-03")

    assert home.rows(name, "id") == [("third.json", 3)]


def _overwritten_partitions(home):
    name = "old.sales"
    home.server.create(home.spec(name, {"mode": "overwrite_partitions", "partition_by": ["day"]}))
    home.write(name, "day=1/first.json", {"id": 1})
    home.write(name, "day=2/first.json", {"id": 2})
    home.run_in_server(name)
    home.write(name, "day=2/second.json", {"id": 20})
    home.run_in_server(name)

    assert home.rows(name, "id") == [("first.json", 1), ("first.json", 2), ("second.json", 20)]


def _bill_that_is_counted_twice(home):
    name = "old.bill"
    deliver_bill(home, name, "20260301-20260401", "20260302T010101Z", 10.5)
    deliver_bill(home, name, "20260301-20260401", "20260303T010101Z", 10.5, 20.25)
    deliver_bill(home, name, "20260201-20260301", "20260301T010101Z", 100.5)
    home.ingest(name)

    # Five of the rows are manifests.
    assert home.total(name, BILL_COST) == (9, 141.75)


def deliver_bill(home, name, period, version, *costs):
    """One delivery of a legacy Cost and Usage Report."""
    part = f"bill/{period}/{version}/bill-1.csv"
    lines = [f"item-{number},123456789012,{cost}" for number, cost in enumerate(costs)]
    header = "identity/LineItemId,lineItem/UsageAccountId,lineItem/UnblendedCost"
    home.write(name, part, header, *lines)
    manifest = {"assemblyId": version, "reportKeys": [f"cur/{part}"]}
    for folder in (f"{period}/{version}", period):
        home.write(name, f"bill/{folder}/bill-Manifest.json", manifest)


def _held_file(home):
    name = "old.trips"
    home.write(name, "a.json", {"id": 1, "fare": 10})
    home.ingest(name)
    home.write(name, "b.json", {"id": 2, "fare": "free"})
    home.lading("run", name, status=3)

    assert home.rows(name, "id", "fare") == [("a.json", 1, 10)]
    assert home.files(name) == {"a.json": "SUCCESS", "b.json": "SKIPPED SCHEMA_CONFLICT"}


def _rejects(home):
    name = "old.logs"
    home.write(name, "a.json", {"id": 1}, "not a record", {"id": 2})
    home.write(name, "b.json", {"id": 3}, {"id": 4}, "nor is this")
    home.ingest(name, "--set", "format.bad_records=quarantine")

    assert home.rows(name, "id") == [("a.json", 1), ("a.json", 2), ("b.json", 3), ("b.json", 4)]
    assert home.rows(f"{name}_rejects", "line", "raw") == [
        ("a.json", 2, "not a record"),
        ("b.json", 3, "nor is this"),
    ]


def _staged_batch(home):
    name = "old.orders"
    home.write(name, "a.json", {"id": 1})
    home.ingest(name)
    home.write(name, "b.json", {"id": 2}, {"id": 3})
    home.write(name, "c.json", {"id": 4, "coupon": "new column"})
    for stage in ("discover", "reconcile", "process-shard"):
        home.stage(stage, name)

    assert home.rows(name, "id") == [("a.json", 1)]
    assert home.files(name) == {"a.json": "SUCCESS", "b.json": "STAGED", "c.json": "STAGED"}
