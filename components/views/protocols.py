"""The protocols side by side."""

from components.figures import totals
from components.views.view import View
from core import result_rows, summaries

VIEW = View(
    "Protocols",
    "Each protocol on the same network, from the same initial states",
    lambda scene: totals.comparison_figure(scene.rivals, scene.axes, scene.palette),
    lambda scene: result_rows.comparison_rows([run.trajectory(scene.times) for run in scene.rivals]),
    lambda scene: summaries.protocols(scene.rivals),
    from_roots=False,
    leaves_ghost=False,
)
