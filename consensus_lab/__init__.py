"""Average consensus on directed networks with delays (arXiv:1502.04364).

Get a network from `example`, `load_network` or the constructors of `Network`. Then `analyze` tells whether its agents
converge and how much delay they tolerate, `simulate` gives their trajectories, and `stability_map` covers many gains
and delays. `trials` makes many runs over links that lose packets.
`optimize`, `advise`, `failures` and `check` improve a design, `study` analyzes many networks, and `plot`
and `report` present the results. `Protocol.from_text` reads equations of your own, and `system` hands the
delay equation to other tools. Only the names in `__all__` are public.

Examples
--------
>>> import consensus_lab as lab
>>> lab.analyze(lab.example("paper"), epsilon=1.3, tau=0.18).verdict
'converges'
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from consensus_lab.api.analysis import (
        AmbiguousFileError,
        Analysis,
        Bounds,
        Contents,
        Event,
        Info,
        InputError,
        Model,
        Network,
        Protocol,
        StabilityMap,
        Table,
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
    from consensus_lab.api.publishing import plot, report
    from consensus_lab.api.runs import Trials, trials
    from consensus_lab.api.studies import Study, study
    from consensus_lab.api.systems import System, system
    from consensus_lab.api.tuning import Advice, Check, Failures, Optimum, advise, check, failures, optimize

__all__ = [
    "Advice",
    "AmbiguousFileError",
    "Analysis",
    "Bounds",
    "Check",
    "Contents",
    "Event",
    "Failures",
    "Info",
    "InputError",
    "Model",
    "Network",
    "Optimum",
    "Protocol",
    "StabilityMap",
    "Study",
    "System",
    "Table",
    "Trajectory",
    "Trials",
    "advise",
    "analyze",
    "bounds",
    "check",
    "connect",
    "example",
    "failures",
    "info",
    "largest_component",
    "load_network",
    "load_scenario",
    "optimize",
    "plot",
    "report",
    "save_network",
    "simulate",
    "stability_map",
    "study",
    "system",
    "trials",
]
_MODULES = "analysis", "systems", "runs", "tuning", "studies", "publishing"


def __getattr__(name: str) -> Any:
    """Import the numerics on first use, so that `consensus-lab --help` does not wait for SciPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"consensus_lab.api.{module}") for module in _MODULES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__
