"""Average consensus on directed networks with delays (arXiv:1502.04364). Only the names listed here are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from consensus_lab.api import (
        AmbiguousFileError,
        Analysis,
        Bounds,
        Contents,
        Info,
        InputError,
        Model,
        Network,
        StabilityMap,
        Trajectory,
        analyze,
        bounds,
        connect,
        example,
        info,
        largest_component,
        load_network,
        load_scenario,
        save_network,
        simulate,
        stability_map,
    )

__all__ = [
    "AmbiguousFileError",
    "Analysis",
    "Bounds",
    "Contents",
    "Info",
    "InputError",
    "Model",
    "Network",
    "StabilityMap",
    "Trajectory",
    "analyze",
    "bounds",
    "connect",
    "example",
    "info",
    "largest_component",
    "load_network",
    "load_scenario",
    "save_network",
    "simulate",
    "stability_map",
]


def __getattr__(name: str) -> Any:
    """Import the numerics on first use, so that `consensus-lab --help` does not wait for SciPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("consensus_lab.api"), name)


def __dir__() -> list[str]:
    return __all__
