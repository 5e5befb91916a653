"""The HTTP routes under `_lab/`, through which the page's JavaScript asks the server. Each takes and returns JSON.

They bypass Dash's callbacks, which would cost a drag 40% of its frames.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from flask import Blueprint, Flask, Response, current_app, request
from pydantic import ValidationError
from werkzeug.exceptions import RequestEntityTooLarge

from components.controls.protocol import ProtocolRequest, protocol_reply
from components.editor import matrices, pasting
from components.figures.traces import Json
from components.files import exporting, sharing
from components.files.opening import OpeningRequest, opening
from components.files.report_request import ReportRequest, report_for
from components.files.sheet_dialog import SheetRequest, sheet_for
from components.frames.background import SettingRequest, background_slice
from components.frames.frame import FrameRequest, frame_for
from components.frames.request import UnknownTokenError
from components.improve.pins import pin
from components.improve.tasks import ImproveRequest, TableRequest, improve, latex_for
from components.lessons.requests import GoalsRequest, LessonRequest, goals_for, lesson_for
from components.playback.player import film_for
from components.serving.libraries import plotly_script
from components.serving.scheduler import Kind, Scheduler
from components.serving.solve_worker import NotYetError, with_deadline
from components.serving.visitors import VISITOR
from core.base.errors import InputError
from core.base.json_shape import check_shape
from core.base.limits import MAX_FILE_BYTES
from core.base.validation import validated
from core.scenario.schema import Record, Scenario, first_fault

_WAIT_SECONDS = 0.4
"""How long a request waits for a long solve before it answers `pending`."""
_LONGEST_MESSAGE = 2_000  # A message may quote a name from the request.
# Only these routes go through the scheduler, because the page asks them again when they answer `pending`.
_QUEUED: dict[str, Kind] = {"frame": "rest", "survey": "slice", "improve": "slice", "report": "slice"}
_QUEUED |= {"film": "rest", "lesson": "rest", "goals": "rest"}


def register(server: Flask, prefix: str, start: Scenario | None) -> None:
    """Add the routes to `server` under the URL path `prefix`. `start` is the scenario that a new visitor sees."""
    server.config["MAX_CONTENT_LENGTH"] = 2 * MAX_FILE_BYTES  # A file travels as base64.
    answers: dict[str, tuple[type[Record], Callable[[Any], Json]]] = {
        "open": (OpeningRequest, partial(opening, start=start)),
        "frame": (FrameRequest, frame_for),
        "survey": (SettingRequest, background_slice),
        "improve": (ImproveRequest, improve),
        "pin": (FrameRequest, pin),
        "protocol": (ProtocolRequest, protocol_reply),
        "latex": (TableRequest, latex_for),
        "matrix": (matrices.MatrixRequest, matrices.matrix_for),
        "paste": (pasting.PasteRequest, pasting.links_for),
        "save": (exporting.SaveRequest, exporting.saved),
        "plot": (exporting.PlotRequest, exporting.plot_for),
        "pdf": (exporting.PdfRequest, exporting.pdf_for),
        "share": (Scenario, sharing.link_for),
        "qr": (sharing.CodeRequest, sharing.code_for),
        "film": (FrameRequest, film_for),
        "lesson": (LessonRequest, lesson_for),
        "goals": (GoalsRequest, goals_for),
        "sheet": (SheetRequest, sheet_for),
        "report": (ReportRequest, report_for),
        "script": (exporting.ScriptRequest, exporting.script),
    }
    routes = Blueprint("lab", __name__, url_prefix=f"{prefix}_lab")
    scheduler = Scheduler()
    for name, (kind, answer) in answers.items():
        scheduled = partial(_answer_when_scheduled, scheduler, _QUEUED[name], answer) if name in _QUEUED else answer
        routes.add_url_rule(f"/{name}", name, partial(_respond, kind, scheduled), methods=["POST"])
    routes.add_url_rule("/plotly.min.js", "plotly", plotly_script)
    server.register_blueprint(routes)
    server.before_request(_refuse_oversized)
    for fault in LookupError, TypeError, ValueError, AttributeError, RecursionError:
        server.register_error_handler(fault, _malformed_callback)


def _refuse_oversized() -> Response | None:
    """Refuse a request that is too large, before any route or Dash callback parses it.

    The limit allows for two scenarios, since a request may hold a pinned one beside its own.
    """
    try:
        if request.method == "POST":
            check_shape(request.get_data(), "The request", scenarios=2)
    except InputError as error:
        return _reply({"error": str(error)}, 400)
    except RequestEntityTooLarge:
        return _reply({"error": "The request is too large."}, 413)
    return None


def _malformed_callback(error: Exception) -> Response:
    """Explain a malformed callback request. Dash does not check one, and would answer with a bare status 500."""
    if not request.path.endswith("/_dash-update-component"):
        raise error
    current_app.logger.warning("A callback request failed.", exc_info=error)
    return _reply({"error": f"The request is malformed: {type(error).__name__}: {str(error)[:200]}"}, 400)


def _answer_when_scheduled(scheduler: Scheduler, kind: Kind, answer: Callable[[Any], Json], asked: Record) -> Json:
    def compute() -> Json:
        # The deadline starts again here, so that the wait for a turn does not use it up.
        with with_deadline(_WAIT_SECONDS):
            return answer(asked)

    if kind == "slice" or not isinstance(asked, FrameRequest):
        return scheduler.answer(VISITOR.get(), kind, compute)
    is_crowded = answer is frame_for and scheduler.is_crowded(VISITOR.get())
    if asked.live:
        kind = "previewed" if asked.previewed else "live"
    elif asked.quiet:
        kind = "later"
    elif asked.scenario:
        kind = "edit"
    if is_crowded:
        is_partial = kind == "rest" and asked.previewed and bool(asked.axes)
        asked = asked.model_copy(update={"crowded": True, "partial": is_partial})
    try:
        return scheduler.answer(VISITOR.get(), kind, compute)
    except NotYetError:
        if not (asked.scenario and asked.scenario.agents):
            raise
        # With the token, the page need not send a large network again each time that it asks.
        return {"pending": True, "token": asked.setup().token}


def _respond(kind: type[Record], answer: Callable[[Any], Json]) -> Response:
    try:
        with with_deadline(_WAIT_SECONDS):
            return _reply(answer(validated(kind, request.get_data())))
    except NotYetError:
        return _reply({"pending": True})
    except UnknownTokenError:
        return _reply({"resend": True})
    except InputError as error:
        return _reply({"error": str(error)[:_LONGEST_MESSAGE]}, 400)
    except ValidationError as error:
        return _reply({"error": f"The request is malformed. {first_fault(error)}."}, 400)


def _reply(content: Json, status: int = 200) -> Response:
    return Response(json.dumps(content, allow_nan=False, separators=(",", ":")), status, mimetype="application/json")
