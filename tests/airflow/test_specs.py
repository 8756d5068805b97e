"""What the DAGs read from a spec."""

from datetime import UTC, datetime

import pytest

from lading_airflow.specs import Spec, SpecError, spec_files

pytestmark = pytest.mark.essential

TABLE = "table: {name: raw.events}\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "spec.yaml").write_bytes(text.encode(encoding))
        return Spec.read(tmp_path / "spec.yaml")

    return read


def test_smallest_spec_is_daily_and_named_after_its_table(read):
    spec = read(TABLE)

    assert (spec.name, spec.schedule, spec.text) == ("raw.events", "0 2 * * *", TABLE)
    assert spec.start_date == datetime(2024, 1, 1, tzinfo=UTC)


def test_windows_json_with_tabs_is_read(read):
    spec = read('{\r\n\t"name": "mine",\r\n\t"table": {"name": "a.b"}\r\n}', "utf-8-sig")

    assert (spec.name, spec.table) == ("mine", "a.b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Expected keys and values"),
        ("table: raw.events", "Invalid table: expected keys and values"),
        ("table: {name: events}", "Invalid table.name"),
        (TABLE + "name: two words", "Invalid name"),
        (TABLE + "run: {schedule: daily}", "Invalid run.schedule 'daily'"),
        (TABLE + "run: {schedule: 0 25 * * *}", "Invalid run.schedule"),
        (TABLE + "run: {schedule: 0 0 30 2 *}", "Invalid run.schedule"),
        (TABLE + "run: {schedule: 0 0 2 * * *}", "Invalid run.schedule"),
        (TABLE + "run: {start_date: March}", "Invalid run.start_date 'March'"),
        (TABLE + "run: {max_shards: 0}", "Invalid run.max_shards '0'"),
        (TABLE + "run: {max_shards: many}", "Invalid run.max_shards 'many'"),
        (TABLE + "name: a..b", "two dots in a row"),
        pytest.param(TABLE + "#" * 100_000, "Cannot pass more than", id="too-long"),
    ],
)
def test_wrong_spec_says_what_to_change(read, text, message):
    with pytest.raises(SpecError, match=message):
        read(text)


def test_other_encoding_is_refused(read):
    with pytest.raises(SpecError, match="save it as UTF-8"):
        read(TABLE, "utf-16")


def test_syntax_error_gives_the_line_but_not_its_text(read):
    with pytest.raises(SpecError, match="Cannot parse line 2") as raised:
        read(TABLE + "key: hunter2: x")

    assert "hunter2" not in str(raised.value)


def test_specs_are_found_in_folders_but_not_under_hidden_names(tmp_path):
    for name in ("a.yaml", "team/b.YML", "c.json", "notes.md", ".#a.yaml", "..data/a.yaml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()

    assert [file.name for file in spec_files(tmp_path)] == ["a.yaml", "c.json", "b.YML"]
