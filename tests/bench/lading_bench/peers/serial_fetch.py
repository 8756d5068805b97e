"""Fetches a bucket's objects one by one into one file: serial_fetch HOST:PORT BUCKET OUTPUT

It keeps its connection and parses nothing, so no loader that fetches in turn can be faster.
"""

import sys
from collections.abc import Iterator
from http.client import HTTPConnection
from urllib.parse import quote, urlencode
from xml.etree import ElementTree


def fetch(address: str, bucket: str, output: str) -> None:
    connection = HTTPConnection(address)
    with open(output, "wb") as file:
        for key in _keys(connection, bucket):
            file.write(_get(connection, f"/{bucket}/{quote(key)}"))


def _keys(connection: HTTPConnection, bucket: str) -> Iterator[str]:
    query = {"list-type": "2"}
    while True:
        page = ElementTree.fromstring(_get(connection, f"/{bucket}?{urlencode(query)}"))
        yield from (key.text or "" for key in page.iterfind("{*}Contents/{*}Key"))
        if not (token := page.findtext("{*}NextContinuationToken")):
            return
        query["continuation-token"] = token


def _get(connection: HTTPConnection, path: str) -> bytes:
    connection.request("GET", path)
    response = connection.getresponse()
    if response.status != 200:
        raise OSError(f"Cannot get {path}: the store answered {response.status}")
    return response.read()


if __name__ == "__main__":
    fetch(*sys.argv[1:])
