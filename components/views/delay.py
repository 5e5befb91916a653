"""Speed against the delay."""

from components.figures import curves
from components.views.view import View
from core import result_rows, summaries
from core.surveys.cuts import delay_cut

VIEW = View(
    "Speed vs τ",
    "The rightmost root at each delay. Lower is faster",
    lambda scene: curves.speed_against_delay(scene.survey, scene.analysis, scene.palette),
    lambda scene: result_rows.delay_rows(delay_cut(scene.survey, scene.analysis)),
    lambda scene: summaries.speed(delay_cut(scene.survey, scene.analysis), "tau"),
    surveyed=True,
)
