"""A read-only S3 server that answers from memory, late: slow_s3 CONTENT PORT MILLISECONDS

The content is a folder, whose files are served below events/, or a list of keys for empty files.
The tests' servers spend milliseconds of CPU on a request, which they would take from the side
that is being timed. This one checks no signature, and its keys need no escaping.
"""

import asyncio
import hashlib
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from aiohttp import web

BUCKET = "landing"
PAGE = 1000
MODIFIED_ISO = "2026-01-01T00:00:00.000Z"
MODIFIED_HTTP = "Thu, 01 Jan 2026 00:00:00 GMT"


class Bucket:
    def __init__(self, content: Path, delay: float) -> None:
        self._delay = delay
        self._bodies = (
            {f"events/{file.name}": file.read_bytes() for file in content.iterdir()}
            if content.is_dir()
            else dict.fromkeys(content.read_text().split(), b"")
        )
        self._etags = {key: f'"{hashlib.md5(b).hexdigest()}"' for key, b in self._bodies.items()}
        self._keys = sorted(self._bodies)

    async def listing(self, request: web.Request) -> web.Response:
        await asyncio.sleep(self._delay)
        query = request.query
        prefix, delimiter = query.get("prefix", ""), query.get("delimiter")
        after = query.get("continuation-token", query.get("start-after", ""))
        size = min(PAGE, int(query.get("max-keys", PAGE)))
        names = list(islice(self._names(prefix, delimiter, after), size + 1))
        page, truncated = names[:size], len(names) > size
        return _xml(
            '<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">'
            f"<KeyCount>{len(page)}</KeyCount><IsTruncated>{str(truncated).lower()}</IsTruncated>"
            + (f"<NextContinuationToken>{page[-1]}</NextContinuationToken>" if truncated else "")
            + "".join(map(self._entry, page))
            + "</ListBucketResult>"
        )

    def _names(self, prefix: str, delimiter: str | None, after: str) -> Iterator[str]:
        """The keys. With a delimiter, each folder below the prefix stands for all of its own."""
        at = max(bisect_left(self._keys, prefix), bisect_right(self._keys, after))
        while at < len(self._keys) and (key := self._keys[at]).startswith(prefix):
            if delimiter and (end := key.find(delimiter, len(prefix))) >= 0:
                if (folder := key[: end + 1]) > after:
                    yield folder
                at = bisect_left(self._keys, folder + chr(sys.maxunicode))
            else:
                yield key
                at += 1

    def _entry(self, key: str) -> str:
        if key not in self._bodies:
            return f"<CommonPrefixes><Prefix>{key}</Prefix></CommonPrefixes>"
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


def serve(content: Path, port: int, delay: float) -> None:
    bucket = Bucket(content, delay)
    application = web.Application()
    application.router.add_get(f"/{BUCKET}", bucket.listing)
    application.router.add_get(f"/{BUCKET}/{{key:.+}}", bucket.content)
    web.run_app(application, host="127.0.0.1", port=port, access_log=None, backlog=1024)


if __name__ == "__main__":
    serve(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]) / 1000)
