"""The settings of the Waitress web server, sized for a class of students."""

import select
import socket
import sys
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIApplication

import waitress.server
from waitress.channel import HTTPChannel

_CONNECTIONS = 1000
"""The most open connections. One browser keeps up to six."""
_SELECTABLE = 500
"""Without poll(), as on Windows, select() fails past 512 sockets."""
_SPARE_FILES = 100
_STALL_SECONDS = 300


class _PatientChannel(HTTPChannel):
    """A connection that is closed soon if it is idle, but not while a download or an upload has only stalled."""

    _active_at, _is_sending = 0.0, False

    @property
    def last_activity(self) -> float:
        return self._active_at + _STALL_SECONDS * bool(self.total_outbufs_len or self.request)

    @last_activity.setter
    def last_activity(self, time: float) -> None:
        self._active_at = time

    def writable(self) -> bool:
        """While a worker sends its reply itself, the event loop would spin on this connection, and slow everyone."""
        return not self._is_sending and bool(super().writable())

    def write_soon(self, data: bytes) -> int:
        """A worker may wait for the event loop only if earlier data is still unsent."""
        self._is_sending = not self.total_outbufs_len
        try:
            return super().write_soon(data)
        finally:
            self._is_sending = False


def class_server(app: WSGIApplication, listener: socket.socket) -> Any:
    """Return a Waitress server on this socket. Its `run` serves until it is interrupted."""
    server: Any = waitress.server.create_server(app, sockets=[listener], **waitress_settings())
    server.channel_class = _PatientChannel
    return server


def waitress_settings() -> dict[str, Any]:
    polls = hasattr(select, "poll")
    wanted = _CONNECTIONS if polls else _SELECTABLE
    return {
        # Requests must wait in our own scheduler, which puts releases first, and never for a free thread.
        "threads": 256,
        "asyncore_use_poll": polls,
        "connection_limit": max(_allow_files(wanted + _SPARE_FILES) - _SPARE_FILES, 20),
        # The event loop visits every connection, so close the five that a browser used only to load the page.
        "channel_timeout": 10,
        "cleanup_interval": 2,
        # Plotly would otherwise go through a temporary file for each student.
        "outbuf_overflow": 8 * 2**20,
    }


def _allow_files(wanted: int) -> int:
    """Raise the limit on open files to `wanted` if possible, and return how many are allowed. macOS starts at 256."""
    if sys.platform == "win32":
        return wanted
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return wanted
    allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]
