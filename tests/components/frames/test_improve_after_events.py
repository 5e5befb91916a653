"""Optimise works on the network that the events leave."""

import consensus_lab as lab
from components.improve.tasks import ImproveRequest, improve
from core.model.model_settings import Model
from core.model.settings import Settings
from core.scenario.schema import scenario_for

RING = [("a", "b"), ("b", "c"), ("c", "a")]


def optimum(links, events):
    """The rows of the result but the settling time, which depends on how the run began."""
    scenario = scenario_for(lab.Network.from_links(links), Settings(1, 0.1, Model(events=events)))
    while "rows" not in (reply := improve(ImproveRequest(scenario=scenario, epsilon=1, tau=0.1, task="optimize"))):
        assert reply["done"] < 1
    return [row["cells"] for row in reply["rows"] if row["cells"][0] != "Settling time"]


def test_a_link_that_an_event_removes_counts_as_absent():
    assert optimum([*RING, ("a", "c")], ["0.5,remove,a,c"]) == optimum(RING, [])
