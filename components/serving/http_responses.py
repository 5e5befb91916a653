"""The headers and the compression of every response that is not a static file."""

import gzip
import os
import re
import secrets

from flask import Response, request

from components.serving.libraries import without_unused_scripts

# The page may load nothing from another host. Other sites may show it in a frame, since course pages embed panels.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; base-uri 'self'; form-action 'self'"
_THIS_MACHINE = re.compile(r"(localhost|127\.[\d.]+|\[::1\])(:\d+)?")
_FEWEST_BYTES = 4096
_INSTANCE = secrets.token_hex(4)


def finish_response(response: Response) -> Response:
    """Add the security and caching headers, and compress the body where that saves time."""
    is_page = response.mimetype == "text/html"
    if is_page:
        response.set_data(without_unused_scripts(response.get_data(as_text=True)))
        response.headers["Content-Security-Policy"] = _POLICY
        response.cache_control.no_cache = True
    if request.method == "POST":
        response.cache_control.no_store = True
        # Each process has its own progress on a stability map, so the page needs to know which one answered.
        # Forked workers share the random part of this name, and the process id tells them apart.
        response.headers["X-Lab-Process"] = f"{_INSTANCE}{os.getpid():x}"
    # On the same machine, sending costs almost nothing, and compressing would only slow a drag.
    if is_page or (request.method == "POST" and not _THIS_MACHINE.fullmatch(request.host)):
        _compress(response)
    return response


def _compress(response: Response) -> None:
    if response.is_streamed or response.content_encoding or (response.content_length or 0) < _FEWEST_BYTES:
        return
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.set_data(gzip.compress(response.get_data(), compresslevel=1))
        response.content_encoding = "gzip"
