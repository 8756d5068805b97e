"""Rows in the shape of AWS's cost and usage report: 94 columns, about 800 bytes, half empty."""

TEXT, NUMBER, TIME = "{}::VARCHAR", "{}::DOUBLE", "epoch_us({}::TIMESTAMPTZ)"


def _time(hours: str, spelling: str = "%Y-%m-%dT%H:%M:%S.000Z") -> str:
    return f"strftime(TIMESTAMP '2026-03-01' + to_hours(({hours})::BIGINT), '{spelling}')"


def _of_product(salt: int, values: int, share: int, word: str) -> str:
    """A text that follows from the row's product, and that so many percent of the products have."""
    draw = f"hash(product, {salt})"
    return f"CASE WHEN {draw} % 100 < {share} THEN '{word}' || ({draw} >> 8) % {values} END"


def _amount(salt: int, share: int) -> str:
    """Nothing, or up to ten decimals. The smallest amounts have an exponent."""
    draw = f"hash(n, {salt})"
    amount = f"CASE WHEN {draw} % 3 = 0 THEN 0 ELSE ({draw} >> 8) % 10000000 / 1e10 END"
    return f"CASE WHEN hash(product, {salt}) % 100 < {share} THEN {amount}::DOUBLE END"


_DAY = "hour - hour % 24"
_SECONDS = "%Y-%m-%dT%H:%M:%SZ"
_SELLER = "'Example Web Services Europe, Ltd.'"
_COLUMNS: dict[str, tuple[str, str]] = {
    "identity/LineItemId": (TEXT, "'l' || md5(n::VARCHAR) || left(md5((-n)::VARCHAR), 19)"),
    "identity/TimeInterval": (
        TEXT,
        f"{_time(_DAY, _SECONDS)} || '/' || {_time(_DAY + ' + 24', _SECONDS)}",
    ),
    "bill/InvoicingEntity": (TEXT, _SELLER),
    "bill/BillType": (TEXT, "'Anniversary'"),
    "bill/PayerAccountId": (NUMBER, "210987654321"),
    "bill/BillingPeriodStartDate": (TIME, _time("0")),
    "bill/BillingPeriodEndDate": (TIME, _time("744")),
    "lineItem/UsageAccountId": (NUMBER, "210987654321 + product % 7"),
    "lineItem/UsageStartDate": (TIME, _time("hour")),
    "lineItem/UsageEndDate": (TIME, _time("hour + 1")),
    "lineItem/CurrencyCode": (TEXT, "'USD'"),
    "lineItem/LineItemDescription": (
        TEXT,
        "'$0.0' || product % 90 || ' for each 1,000 requests of this kind in a month'",
    ),
    "lineItem/LegalEntity": (TEXT, _SELLER),
    **{f"lineItem/Amount{n}": (NUMBER, _amount(n, 95)) for n in range(7)},
    **{f"product/Name{n}": (TEXT, _of_product(10 + n, 40, 90, "ServiceName")) for n in range(16)},
    **{f"product/Detail{n}": (TEXT, _of_product(30 + n, 9, 25, "Attribute ")) for n in range(33)},
}
_EMPTY = [f'NULL::VARCHAR AS "reservation/Unused{n}"' for n in range(94 - len(_COLUMNS))]

CASTS = {name: cast for name, (cast, _) in _COLUMNS.items()}
QUERY = f"""
    SELECT {", ".join([f'{value} AS "{name}"' for name, (_, value) in _COLUMNS.items()] + _EMPTY)}
    FROM (SELECT n, hash(n // 20) % 400 AS product, hash(n) % 744 AS hour
          FROM range($count) AS numbers (n))
"""
