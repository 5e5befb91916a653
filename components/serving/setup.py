"""The setup that prepares a Flask server for many visitors at once."""

import ctypes
import gc
import mimetypes
import platform
from pathlib import Path

from flask import Flask

from components.serving import bundles
from components.serving.fair_store import FairStore
from components.serving.http_responses import finish_response
from components.serving.static import StaticFiles
from components.serving.visitors import by_visitor, name_callback_visitor
from core.runtime.cache import CACHE

_M_ARENA_MAX = -8
_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""On Windows Python takes these from the registry, where other programs leave wrong ones that browsers refuse."""


def install(server: Flask, prefix: str, assets: Path) -> None:
    """Tune the process, give the cache its quotas, and serve the static files under the URL path `prefix`."""
    # Otherwise each full garbage collection would scan all of Dash and SciPy while every visitor waits.
    gc.freeze()
    _limit_arenas()
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)
    # A cached setup is private. It holds a visitor's agent names and positions, and its token ignores the positions.
    CACHE.store = FairStore(capacity=192 * 2**20, quota=64 * 2**20, private={"setup"})
    bundles.register(server, prefix, assets)
    server.before_request(name_callback_visitor)
    server.after_request(finish_response)
    server.wsgi_app = StaticFiles(by_visitor(server.wsgi_app), prefix, assets)  # type: ignore[method-assign]


def _limit_arenas() -> None:
    """Limit glibc to two memory arenas. By default it would keep freed matrices apart for each of many threads."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)
