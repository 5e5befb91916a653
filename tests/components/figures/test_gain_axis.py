import pytest

from components.figures.axes import fit_axes
from components.figures.palette import PALETTES
from components.views import VIEWS, tabs
from components.views.view import Scene
from core.analysis.maps.axis import map_axis
from core.analysis.maps.progressive import compute_overview
from core.analysis.point import Analysis
from core.graph.examples import example
from core.model.model_settings import Model
from core.model.settings import Settings
from core.simulation.run import Run


def scene_over(protocol, gain):
    network, settings = example("paper"), Settings(1.0, 0.05, Model(protocol))
    run = Run(Analysis(network, settings))
    overview = compute_overview(network, model=settings.model, axis=map_axis(settings, gain))
    return Scene(run, overview, fit_axes(run), PALETTES["light"])


@pytest.mark.parametrize(
    ("protocol", "gain", "title", "scale"),
    [
        ("plain", "coupling", "coupling K", "log"),
        ("k_1 = 2\nx' = -k_1*L*x", "gain:k_1", "gain k₁", "log"),
        ("beta = 0\nx' = -(1 + beta/2)*L*x", "gain:beta", "gain β", None),
    ],
)
def test_any_gain_can_run_across_the_map(protocol, gain, title, scale):
    scene = scene_over(protocol, gain)
    for name in "map", "gain", "limit":
        across = VIEWS[name].figure(scene).layout["xaxis"]
        assert (across["title"]["text"], across.get("type")) == (title, scale)
    assert tabs("curves", scene.analysis, gain)["gain"]["textContent"] == f"Speed vs {title.split()[1]}"


def test_a_stable_map_on_which_the_agents_end_apart_says_so():
    scene = scene_over("x' = -L_out*x", "coupling")
    for name in "map", "gain", "delay", "limit":
        assert "end apart" in VIEWS[name].figure(scene).caption
    assert VIEWS["map"].summary(scene).startswith("No setting on it converges.")
