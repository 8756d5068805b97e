"""A read-only S3 server that answers from memory, late: slow_s3 FOLDER PORT MILLISECONDS

The tests' servers spend milliseconds of CPU on a request, which they would take from the side
that is being timed. This one checks no signature, and its keys need no escaping.
"""

import asyncio
import hashlib
import sys
from bisect import bisect_right
from pathlib import Path

from aiohttp import web

BUCKET = "landing"
PAGE = 1000
MODIFIED_ISO = "2026-01-01T00:00:00.000Z"
MODIFIED_HTTP = "Thu, 01 Jan 2026 00:00:00 GMT"


class Bucket:
    def __init__(self, folder: Path, delay: float) -> None:
        self._delay = delay
        self._bodies = {f"events/{file.name}": file.read_bytes() for file in folder.iterdir()}
        self._etags = {key: f'"{hashlib.md5(b).hexdigest()}"' for key, b in self._bodies.items()}
        self._keys = sorted(self._bodies)

    async def listing(self, request: web.Request) -> web.Response:
        await asyncio.sleep(self._delay)
        query = request.query
        prefix, delimiter = query.get("prefix", ""), query.get("delimiter")
        after = query.get("continuation-token", query.get("start-after", ""))
        keys = [k for k in self._keys[bisect_right(self._keys, after) :] if k.startswith(prefix)]
        if delimiter and any(delimiter in key.removeprefix(prefix) for key in keys):
            return _error(501, "NotImplemented")
        page = keys[: min(PAGE, int(query.get("max-keys", PAGE)))]
        truncated = len(page) < len(keys)
        return _xml(
            '<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">'
            f"<KeyCount>{len(page)}</KeyCount><IsTruncated>{str(truncated).lower()}</IsTruncated>"
            + (f"<NextContinuationToken>{page[-1]}</NextContinuationToken>" if truncated else "")
            + "".join(map(self._entry, page))
            + "</ListBucketResult>"
        )

    def _entry(self, key: str) -> str:
        return (
            f"<Contents><Key>{key}</Key><LastModified>{MODIFIED_ISO}</LastModified>"
            f"<ETag>{self._etags[key]}</ETag><Size>{len(self._bodies[key])}</Size></Contents>"
        )

    async def content(self, request: web.Request) -> web.Response:
        await asyncio.sleep(self._delay)
        key = request.match_info["key"]
        if key not in self._bodies:
            return _error(404, "NoSuchKey")
        body, etag = self._bodies[key], self._etags[key]
        if request.headers.get("If-Match", etag) != etag:
            return _error(412, "PreconditionFailed")
        headers = {"ETag": etag, "Last-Modified": MODIFIED_HTTP}
        if "Range" not in request.headers:
            return web.Response(body=body, headers=headers)
        start, stop, _ = request.http_range.indices(len(body))
        headers["Content-Range"] = f"bytes {start}-{stop - 1}/{len(body)}"
        return web.Response(status=206, body=body[start:stop], headers=headers)


def _xml(text: str, status: int = 200) -> web.Response:
    return web.Response(status=status, text=text, content_type="application/xml")


def _error(status: int, code: str) -> web.Response:
    return _xml(f"<Error><Code>{code}</Code></Error>", status)


def serve(folder: Path, port: int, delay: float) -> None:
    bucket = Bucket(folder, delay)
    application = web.Application()
    application.router.add_get(f"/{BUCKET}", bucket.listing)
    application.router.add_get(f"/{BUCKET}/{{key:.+}}", bucket.content)
    web.run_app(application, host="127.0.0.1", port=port, access_log=None, backlog=1024)


if __name__ == "__main__":
    serve(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]) / 1000)
