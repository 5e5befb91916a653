"""Lower bounds on the abscissas of many settings of one network, for a small share of the cost of the abscissas."""

from collections.abc import Hashable, Sequence
from contextlib import suppress

import numpy as np

from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.graph.network import Network
from core.model.settings import Settings
from core.solvers.blocks import Block
from core.solvers.counted_abscissa import abscissa_bounds
from core.solvers.root_count import is_countable
from core.solvers.select import solver_for


def lower_bounds(network: Network, settings: Sequence[Settings]) -> FloatArray:
    """For each setting, the real part of one of its roots, or −∞ where none is cheap to find."""
    alike: dict[Hashable, dict[int, Block]] = {}
    for index, each in enumerate(settings):
        with suppress(InputError):
            solver = solver_for(network, each.epsilon, each.model)
            solver.check(each.tau)
            if is_countable(block := solver.blocks[0]):
                system = block.system
                places = system.matrix.rows, system.matrix.columns, system.terms
                alike.setdefault((system.period, *(part.tobytes() for part in places)), {})[index] = block
    bounds = np.full(len(settings), -np.inf)
    for blocks in alike.values():
        bounds[list(blocks)] = abscissa_bounds(list(blocks.values()), [settings[index].tau for index in blocks])
    return bounds
