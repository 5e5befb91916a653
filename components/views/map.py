"""The stability map."""

from components.figures.stability_map import map_figure
from components.views.view import View
from core import result_rows, summaries

VIEW = View(
    "Stability map",
    "How fast errors shrink (blue) or grow (orange) at every gain and delay. Click to go there",
    lambda scene: map_figure(scene.survey, scene.analysis.settings, scene.palette),
    lambda scene: result_rows.map_rows(scene.survey.map, scene.survey.gain),
    lambda scene: summaries.stability_map(scene.survey, scene.analysis),
    surveyed=True,
)
