"""Networks that differ only by a common factor on the weights, as they do under the coupling K, and share some work."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import TypeVar

from core.base.arrays import frozen
from core.graph.network import Network
from core.runtime.cache import CACHE

T = TypeVar("T")


def scaled(network: Network, factor: float) -> Network:
    """Return the network with every weight multiplied by `factor`. The caller checks that they stay in range."""
    found = object.__new__(Network)
    vars(found).update({each.name: getattr(network, each.name) for each in fields(network)})
    vars(found).update(weights=frozen(network.weights * factor), unscaled=unscaled(network))
    return found


def unscaled(network: Network) -> Network:
    """Return the network from which `scaled` made this one, or else itself."""
    found: Network = vars(network).get("unscaled", network)
    return found


def at_any_scale(compute: Callable[[Network], T]) -> Callable[[Network], T]:
    """Decorator that caches a function which a common factor on the weights does not change.

    The result must not hold names, which a network's key leaves out.
    """

    @wraps(compute)
    def cached(network: Network) -> T:
        network = unscaled(network)
        return CACHE.fetch((compute.__qualname__, network.key), lambda: compute(network))

    return cached
