"""The Study tab of the Improve drawer: a small sweep of the present protocol and model over a family of graphs."""

import base64
from functools import partial
from typing import Annotated

from pydantic import Field

from components.figures.medians import medians_figure, swept_column
from components.figures.palette import PALETTES, Theme
from components.figures.print_layout import for_print
from components.figures.traces import Json
from components.frames.background import SettingRequest
from components.report import images
from core.base.csv_text import csv_bytes
from core.base.errors import InputError
from core.base.progress import Progress
from core.base.wording import capitalized
from core.model.model_settings import STEADY_SETTINGS, Model
from core.runtime.resumable import ResumableJob
from core.solvers.modal import has_only_laplacian_terms
from core.studies.cases import cases_for
from core.studies.design import Design
from core.studies.families import Sample
from core.studies.result import Study
from core.studies.rows import StudyPlan, csv_row

MAX_ROWS = 2_000
# Each row is one step of the job, and must be short.
_MOST_AGENTS = 100
_MOST_VARIABLES = 200
_MOST_VARIABLES_WITH_SEVERAL_DELAYS = 80

Values = Annotated[list[float] | None, Field(max_length=12)]


class StudyRequest(SettingRequest):
    """The lists of a study. Without `epsilons`, it is made at the present gain."""

    theme: Theme = "light"
    family: str = "random"
    sizes: Values = None
    degrees: Values = None
    epsilons: Values = None
    graphs: float | None = None


def study_result(request: StudyRequest, progress: Progress) -> Json:
    """Return the medians as a table and a figure, and the rows and the figure for print as files."""
    design = _design(request, request.settings().model)
    plan = StudyPlan(gain_columns=design.cases.gain_columns)
    design.check(plan)
    job = ResumableJob(("study", design.sample, repr(design.cases)), progress, len(design), isolated=True)
    rows = [job.step(place, partial(plan.row, item)) for place, item in enumerate(design)]
    study = Study(tuple(rows), design.sample.notes if design.sample else (), design.swept or ("agents",))
    table, across = study.table(), swept_column(study.swept, None)
    figure = medians_figure(study, across, PALETTES[request.theme])
    width = images.pixels(images.points("single", "The width"))
    cells = [list(csv_row(rows[0])), *(list(csv_row(row).values()) for row in rows)]
    return {
        "headline": f"{capitalized(rows[0]['protocol'])} protocol",
        "detail": " ".join([f"{figure.caption}." * bool(figure.caption), *study.notes]),
        "columns": list(table.header),
        "rows": [{"cells": each} for each in table.cells()],
        "figure": figure.to_dict(),
        "printed": for_print(medians_figure(study, across, PALETTES["light"]), PALETTES["light"], width),
        "sheet": base64.b64encode(csv_bytes(cells)).decode(),
    }


def _design(request: StudyRequest, model: Model) -> Design:
    sizes = [_whole(size) for size in request.sizes or ()]
    is_quick = model.delays_own_state and (
        "now" not in model.equations.parts or has_only_laplacian_terms(model.equations)
    )
    variables = _MOST_VARIABLES if is_quick else _MOST_VARIABLES_WITH_SEVERAL_DELAYS
    if max(sizes, default=0) > (most := min(_MOST_AGENTS, variables // len(model.equations.layers))):
        raise InputError(f"Here a study of this model may have {most} agents. Run consensus-lab study for more.")
    sample = Sample.checked(
        request.family, sizes, request.degrees or (), _whole(request.graphs) if request.graphs else None, 0
    )
    fields = {name: getattr(model, name) for name in STEADY_SETTINGS}
    protocol, gains = fields.pop("protocol"), fields.pop("gains")
    design = Design((), sample, cases_for(protocol, request.epsilons or request.epsilon, gains, fields))
    if len(design) > MAX_ROWS:
        raise InputError(
            f"Here a study may have {MAX_ROWS:,} results, not {len(design):,}. Run consensus-lab study for more."
        )
    return design


def _whole(value: float) -> int:
    if not value.is_integer():
        raise InputError(f"The numbers of agents and of graphs must be whole, not {value:g}.")
    return int(value)
