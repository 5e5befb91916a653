"""The base class of the page's requests, which send either a whole scenario or a short token for one.

A reply includes a token for its network and initial states, so that later requests need not send them again.
"""

import hashlib
from dataclasses import dataclass
from typing import Any

from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.graph.network import Network
from core.integrators.packets.channel import check_links
from core.model.initial_states import Starts, initial_values
from core.model.settings import Settings
from core.runtime.cache import CACHE
from core.scenario.schema import Record, Scenario


class UnknownTokenError(Exception):
    """The token is not in this process's cache, so the page must send the whole scenario again."""


@dataclass(frozen=True)
class Setup:
    """The part of a scenario that the sliders do not change: the network and the initial states."""

    network: Network
    x0: FloatArray
    z0: FloatArray
    start: Starts
    token: str

    def analysis(self, settings: Settings, **how: Any) -> Analysis:
        """Return the analysis at these settings. Its trials, if it needs any, start from these initial states."""
        model = settings.model
        check_links(self.network, model)
        given = model.equations, self.network.names, self.x0, self.z0, self.start
        return Analysis(self.network, settings, initial=initial_values(*given) if model.sends_packets else None, **how)


class ScenarioRequest(Record):
    """A request that holds either a scenario or the token of one."""

    scenario: Scenario | None = None
    token: str = ""

    def setup(self) -> Setup:
        """Return the network and the initial states, and cache them under their token."""
        if self.scenario is None:
            known: Setup | None = CACHE.get(("setup", self.token))
            if known is None:
                raise UnknownTokenError
            return known
        network, (x0, z0) = self.scenario.network(), self.scenario.initial_states()
        start = self.scenario.starts()
        content = repr((network.full_key, start)).encode() + x0.tobytes() + z0.tobytes()
        token = hashlib.blake2b(content, digest_size=16).hexdigest()
        return CACHE.put(("setup", token), Setup(network, x0, z0, start, token))
