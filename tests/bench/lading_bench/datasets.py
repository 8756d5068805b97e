"""The generated rows, and the values of theirs that every output must have."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from lading_bench import bill, checksum

ISO_TIME = "strftime(ts::TIMESTAMP, '%Y-%m-%dT%H:%M:%SZ') AS ts"
WIDE_COLUMNS = 2000


@dataclass(frozen=True)
class Dataset:
    """query gives $count rows. as_json and as_csv spell them, from a table that is named rows."""

    name: str
    query: str
    values: checksum.Values
    as_json: str = "SELECT to_json(rows) FROM rows"
    as_csv: str = "FROM rows"


def _sql(name: str) -> str:
    return Path(__file__).with_name(name).read_text()


def _by_any_spelling(casts: dict[str, str]) -> Callable[[list[str]], str]:
    """Lading spells a column's name in lower case, with underscores."""

    def plain(name: str) -> str:
        return re.sub(r"\W", "_", name).lower()

    def values(columns: list[str]) -> str:
        spelled = {plain(column): f'"{column}"' for column in columns}
        return ", ".join(cast.format(spelled[plain(name)]) for name, cast in casts.items())

    return values


def _wide_column(number: int) -> str:
    draw = f"hash(n, {number})"
    kinds = [f"({draw} % 100000)::BIGINT", f"'v' || {draw} % 50", f"({draw} % 9999)::DOUBLE / 8"]
    return f"{kinds[number % 3]} AS c{number}"


EVENTS = Dataset(
    "events",
    _sql("events.sql"),
    checksum.event_values,
    f"SELECT to_json(spelled) FROM (SELECT * REPLACE ({ISO_TIME}) FROM rows) AS spelled",
    f"""
    SELECT id, {ISO_TIME}, event, user_id, amount, ok, url, meta.region AS meta_region,
           meta.agent AS meta_agent, meta.retries AS meta_retries,
           array_to_string(tags, '|') AS tags
    FROM rows
    """,
)

BILL = Dataset("bill", bill.QUERY, _by_any_spelling(bill.CASTS))

AUDIT = Dataset(
    "audit",
    _sql("audit.sql"),
    lambda _: (
        """
        id::BIGINT, actor.name, actor.session.mfa, actor.session.issuer.role,
        actor.session.issuer.account.region, request.method, request.retries::BIGINT,
        request.target.bucket, request.target.object.key, request.target.object.size::BIGINT,
        list_transform(changes, lambda c: concat(c.field, '/', c.old.value, '/', c.new.value)),
        error.code, error.cause.message, map_keys(labels), map_values(labels)
    """
    ),
    # Merging into an empty object drops the keys whose value is null.
    "SELECT json_merge_patch('{}', to_json(rows)) FROM rows",
)

WIDE = Dataset(
    "wide",
    f"SELECT {', '.join(map(_wide_column, range(WIDE_COLUMNS)))} FROM range($count) AS numbers (n)",
    _by_any_spelling({f"c{n}": "{}" for n in range(WIDE_COLUMNS)}),
)
