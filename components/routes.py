"""The page's own routes. They bypass Dash's callbacks, which would cost a drag 40% of its frames."""

import json
import time
from importlib.resources import files

from flask import Blueprint, Flask, Response, request, send_file
from pydantic import ValidationError
from werkzeug.exceptions import RequestEntityTooLarge

from components.figures.parts import Json
from components.frames import FrameRequest, Subject, UnknownTokenError, frame_for
from components.opening import OpeningRequest, opening
from components.views import MOST_AGENTS_SURVEYED
from core.analysis import has_consensus_modes
from core.errors import InputError
from core.limits import MAX_FILE_BYTES
from core.scenario import Scenario, first_fault
from core.survey import survey

_SLICE_SECONDS = 0.3
_YEAR = 365 * 24 * 3600


class _SliceOverError(Exception):
    """Carries the share of the work that is done."""


def register(server: Flask, prefix: str, start: Scenario | None) -> None:
    server.config["MAX_CONTENT_LENGTH"] = 2 * MAX_FILE_BYTES  # A file travels as base64.
    routes = Blueprint("lab", __name__, url_prefix=f"{prefix}_lab")

    @routes.post("/open")
    def open_page() -> Response:
        return _reply(opening(OpeningRequest.model_validate_json(request.get_data()), start))

    @routes.post("/frame")
    def frame() -> Response:
        return _reply(frame_for(FrameRequest.model_validate_json(request.get_data())))

    @routes.post("/survey")
    def continue_survey() -> Response:
        return _reply({"done": _survey_slice(Subject.model_validate_json(request.get_data()))})

    @routes.get("/plotly.min.js")
    def plotly() -> Response:
        return send_file(str(files("plotly") / "package_data" / "plotly.min.js"), "text/javascript", max_age=_YEAR)

    routes.register_error_handler(InputError, lambda error: _reply({"error": str(error)}, 400))
    routes.register_error_handler(
        ValidationError, lambda error: _reply({"error": f"The request is malformed: {first_fault(error)}."}, 400)
    )
    routes.register_error_handler(RequestEntityTooLarge, lambda _: _reply({"error": "The request is too large."}, 413))
    routes.register_error_handler(UnknownTokenError, lambda _: _reply({"resend": True}))
    server.register_blueprint(routes)


def _survey_slice(subject: Subject) -> float:
    """Work for a moment and report the share done. The page asks again for as long as it still wants the result."""
    network = subject.setup().network
    if not has_consensus_modes(network) or network.agents > MOST_AGENTS_SURVEYED:
        raise InputError(f"The page maps strongly connected networks of 2 to {MOST_AGENTS_SURVEYED} agents.")
    deadline = time.monotonic() + _SLICE_SECONDS

    def progress(share: float) -> None:
        if share < 1 and time.monotonic() > deadline:
            raise _SliceOverError(share)

    try:
        survey(network, progress)
    except _SliceOverError as over:
        return float(over.args[0])
    return 1.0


def _reply(content: Json, status: int = 200) -> Response:
    return Response(json.dumps(content, allow_nan=False, separators=(",", ":")), status, mimetype="application/json")
