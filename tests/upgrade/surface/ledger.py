"""The ledger's columns and their types, from a real database."""

import re

from surface import Surface

COLUMNS = """
    select c.relname relation, a.attname name, format_type(a.atttypid, a.atttypmod) type
    from pg_attribute a join pg_class c on c.oid = a.attrelid
    where c.relkind in ('r', 'p', 'v', 'm') and pg_table_is_visible(c.oid)
      and c.relnamespace <> 'pg_catalog'::regnamespace and a.attnum > 0 and not a.attisdropped
"""


def all_columns(database):
    return _surface(database.query(COLUMNS))


def documented_columns(build, database):
    """The columns that docs/ledger.md names, and all those of docs/monitoring.md's views."""
    tables = {
        table: _names(text)
        for heading, text in _sections(build.tree / "docs/ledger.md").items()
        for table in _names(heading)
    }
    views_section = _sections(build.tree / "docs/monitoring.md")["Views"]
    views = set(re.findall(r"^\| `(\w+)` \|", views_section, re.MULTILINE))
    public = [
        column
        for column in database.query(COLUMNS)
        if column.relation in views or column.name in tables.get(column.relation, ())
    ]
    assert {column.relation for column in public} == {*tables, *views}
    return _surface(public)


def _sections(page):
    parts = re.split(r"^## (.*)\n", page.read_text(), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def _names(text):
    return set(re.findall(r"`(\w+)`", text))


def _surface(columns):
    surface = Surface()
    for column in columns:
        name = f"{column.relation}.{column.name}"
        surface.offer(name, f"{name} has the type {column.type}")
    return surface
