"""The server of static files, which compresses each when it is first asked for and then keeps it in memory.

It uses only gzip, since browsers accept nothing better over a classroom's plain HTTP. The usual libraries do not fit:
Flask-Compress does not cache files, and WhiteNoise needs them compressed on disk beforehand, as Dash's bundles are not.
"""

import gzip
import hashlib
import re
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash.fingerprint import check_fingerprint
from werkzeug.security import safe_join
from werkzeug.test import Client
from werkzeug.wrappers import Request

from components.serving.bundles import SCRIPTS, STYLES, sources
from core.base.cached_property import cached_property
from core.runtime.cache import Cache, LruStore

_LIBRARY = r"_dash-component-suites/[^\"]+|_lab/plotly\.min\.js[^\"]*"
_FIXED_WHILE_RUNNING = re.compile(rf"{_LIBRARY}|_dash-layout|_dash-dependencies")
_CACHE_FOR_A_YEAR = "public, max-age=31536000, immutable"
_TRUSTED_SECONDS = 2.0


@dataclass(frozen=True)
class _File:
    kind: str
    plain: bytes
    packed: bytes
    digest: str


class StaticFiles:
    """WSGI middleware. Browsers keep a library for a year under its versioned name, and revalidate every other file."""

    def __init__(self, app: WSGIApplication, prefix: str, assets: Path) -> None:
        self._app, self._prefix, self._assets = app, prefix, assets
        self._files = Cache(LruStore(64 * 2**20))
        # When a whole class joins at once, these locks make sure that each file is compressed only once.
        self._locks = [Lock() for _ in range(32)]
        self._bundles: dict[str, tuple[float, Hashable]] = {}
        """The version of each bundle's sources, and until when a first visit may rely on it."""

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request = Request(environ, populate_request=False, shallow=True)
        name = request.path.removeprefix(self._prefix)
        is_reload = "HTTP_IF_NONE_MATCH" in environ or "HTTP_CACHE_CONTROL" in environ
        file = self._file(name, is_reload) if request.method in ("GET", "HEAD") and name != request.path else None
        if file is None:
            return self._app(environ, start_response)
        query = environ.get("QUERY_STRING")
        lasting = (f"{name}?{query}" if query else name) in self._versioned
        headers = [
            ("ETag", f'W/"{file.digest}"'),
            ("Cache-Control", _CACHE_FOR_A_YEAR if lasting else "no-cache"),
            ("Vary", "Accept-Encoding"),
        ]
        if request.if_none_match.contains_weak(file.digest):
            start_response("304 Not Modified", headers)
            return []
        body = file.plain
        if request.accept_encodings["gzip"] and len(file.packed) < len(body):
            body = file.packed
            headers.append(("Content-Encoding", "gzip"))
        start_response("200 OK", [*headers, ("Content-Type", file.kind), ("Content-Length", str(len(body)))])
        return [] if request.method == "HEAD" else [body]

    @cached_property
    def _versioned(self) -> set[str]:
        """The versioned names that this process's own page uses.

        Only these may be cached for long. During an upgrade, an old replica may be asked for a new version's name.
        """
        page = Client(self._app).get(self._prefix).text
        return {name for name in re.findall(rf'({_LIBRARY})"', page) if "?v=" in name or check_fingerprint(name)[1]}

    def _file(self, name: str, is_reload: bool) -> _File | None:
        if (key := self._key(name, is_reload)) is None:
            return None
        with self._locks[hash(key) % len(self._locks)]:
            file: _File | None = self._files.get(key)
            if file is not None:
                return file
            with Client(self._app).get(environ_overrides={"PATH_INFO": _for_wsgi(self._prefix + name)}) as reply:
                if reply.status_code != 200:
                    return None
                kind, plain = reply.content_type, reply.get_data()
            digest = hashlib.blake2b(plain, digest_size=12).hexdigest()
            return self._files.put(key, _File(kind, plain, gzip.compress(plain, compresslevel=6, mtime=0), digest))

    def _key(self, name: str, is_reload: bool) -> Hashable | None:
        """Return a cache key that changes with the file's content, or None if `name` is not a static file."""
        if _FIXED_WHILE_RUNNING.fullmatch(name):
            return str(check_fingerprint(name)[0])
        if not name.startswith("assets/") or not (path := safe_join(str(self._assets), name.removeprefix("assets/"))):
            return None
        try:
            if name not in (SCRIPTS, STYLES):
                return path, _version([Path(path)])
            # Looking at a hundred sources for each student who joins would slow the whole class.
            if is_reload or time.monotonic() > self._bundles.get(name, (0.0,))[0]:
                self._bundles[name] = time.monotonic() + _TRUSTED_SECONDS, _version(sources(self._assets, name))
        except (OSError, ValueError):
            return None
        return path, self._bundles[name][1]


def _version(paths: list[Path]) -> Hashable:
    return tuple((each.st_size, each.st_mtime_ns, each.st_ctime_ns) for each in map(Path.stat, paths))


def _for_wsgi(path: str) -> str:
    return path.encode().decode("latin-1")
