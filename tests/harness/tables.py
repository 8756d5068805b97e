"""Tables as PyIceberg reads them, which shares no code with Lading."""

from pyiceberg.catalog.sql import SqlCatalog

from harness.store import ACCESS_KEY, REGION, SECRET_KEY


def read_table(ledger, store, name):
    access = {
        "s3.endpoint": store.endpoint,
        "s3.region": REGION,
        "s3.access-key-id": ACCESS_KEY,
        "s3.secret-access-key": SECRET_KEY,
    }
    catalog = SqlCatalog("lading", uri=ledger.url("postgresql+psycopg"), **access)
    try:
        return catalog.load_table(name)
    finally:
        catalog.close()
