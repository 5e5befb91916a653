"""The stability map, as the engine returns it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import FloatArray, frozen
from core.base.table import Tabular
from core.base.wording import short_repr


@dataclass(frozen=True, eq=False, repr=False)
class StabilityMap(Tabular):
    """Stability and speed at every pair of a gain ε and a delay τ. `stability_map` returns it.

    The grids have one row for each delay and one column for each gain. NaN stands for a value that does not exist.
    A cell converges, diverges or is undecided by the same rule as the `verdict` of an `Analysis` at its setting.

    Attributes
    ----------
    epsilons
        The gains.
    taus
        The delays, in seconds.
    abscissa
        The grid of the real parts of the rightmost root, in 1/s. Errors go as exp(abscissa · t).
    critical_delay
        For each gain, the shortest delay at which stability is lost. It is NaN if the system is
        unstable at τ = 0, or if no root was found to cross the imaginary axis.
    undecided
        The grid that is true where the abscissa is within its error estimate of zero, or could not be
        solved. Such a cell may converge or diverge, whatever the sign of its abscissa.
    notes
        Sentences on what was assumed or left out.
    has_gain
        False for a protocol without ε, whose columns are all the same.
    stable_up_to
        For each gain, the delay up to which no root crosses the axis. It is the critical delay if there
        is one, 0 if the system is unstable at τ = 0, and otherwise the end of the search, which may be infinite.
    disagrees
        Whether the agents end apart where the system is stable, so that no cell converges.
    safe_varying_delay
        For each gain, the delay below which τ may vary in any way. It is NaN where there is no such guarantee.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> found = lab.stability_map(lab.example("paper"), epsilons=[1.3], taus=[0.18, 0.21])
    >>> found.converges.tolist(), found.critical_delay.round(4).tolist()
    ([[True], [False]], [0.1976])
    """

    epsilons: FloatArray
    taus: FloatArray
    abscissa: FloatArray
    critical_delay: FloatArray
    undecided: NDArray[np.bool_]
    notes: tuple[str, ...] = ()
    has_gain: bool = True
    stable_up_to: FloatArray = field(default_factory=lambda: np.empty(0))
    disagrees: bool = False
    safe_varying_delay: FloatArray = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if not self.stable_up_to.size:
            object.__setattr__(self, "stable_up_to", frozen(np.nan_to_num(self.critical_delay)))
        if not self.safe_varying_delay.size:
            object.__setattr__(self, "safe_varying_delay", frozen(np.full(len(self.epsilons), np.nan)))

    @property
    def converges(self) -> NDArray[np.bool_]:
        """The grid that is true where the abscissa is below zero by more than its error, unless the agents disagree."""
        return (self.abscissa < 0) & ~self.undecided & (not self.disagrees)

    @property
    def diverges(self) -> NDArray[np.bool_]:
        """The grid that is true where the abscissa is above zero by more than its error."""
        return (self.abscissa > 0) & ~self.undecided

    @property
    def fastest_cell(self) -> tuple[int, int] | None:
        """The row and the column of the converging cell with the lowest abscissa. None if no cell converges."""
        if not self.converges.any():
            return None
        return divmod(int(np.where(self.converges, self.abscissa, np.inf).argmin()), len(self.epsilons))

    def __repr__(self) -> str:
        shown: dict[str, object] = {"gains": len(self.epsilons), "delays": len(self.taus)}
        shown["converging"] = int(self.converges.sum())
        if self.undecided.any():
            shown["undecided"] = int(self.undecided.sum())
        if cell := self.fastest_cell:
            shown["lowest_abscissa"] = self.abscissa[cell]
        return short_repr("StabilityMap", shown)
