"""`DelayEquation`: the (delay, matrix) terms of one network at one setting, as other tools need them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array, eye_array, kron

from core.analysis.point import Analysis
from core.base.arrays import FloatArray, frozen
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.base.notes import Caution
from core.base.table import BRIEF_ROWS, Table, Tabular
from core.base.wording import count, listing, short_repr
from core.model.initial_states import stacked
from core.model.protocols.protocol import Protocol
from core.model.system import System, build_system, effective_network, part_matrix
from core.results.setting_text import caption_for

MAX_NUMBERS = 20_000_000
"""The most entries of all dense matrices together, and the most rows of all sparse ones."""

_SWINGS = Caution(
    "The delays swing, and these are their means. The roots of this equation do not decide the verdict under a swing."
)
_SAWTOOTH = Caution("The delays follow a sawtooth, and these are their peaks. The roots do not decide its verdict.")
_IDEAL_LINKS = Caution(
    "This is the equation of loss-free links after the last event. It leaves out all that packets do."
)


@dataclass(frozen=True, eq=False, repr=False)
class DelayEquation(Tabular):
    """The equation y′(t) = Σ matrices[k]·y(t − delays[k]), with y ordered by variable and then by agent.

    If the controllers are sampled, the sum is held over each tick and `now`·y is added to it.
    """

    analysis: Analysis
    initial: Mapping[str, FloatArray]

    def __repr__(self) -> str:
        return short_repr(type(self).__name__, {"variables": self.variables, "size": self.size, "terms": self.terms})

    @property
    def protocol(self) -> Protocol:
        return self.analysis.model.equations

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of each agent's variables, in the order in which y has them."""
        return self.protocol.variables

    @property
    def names(self) -> tuple[str, ...]:
        """The agents' names, in the order in which y has them within each variable."""
        return self.analysis.network.names

    @property
    def size(self) -> int:
        """The length of y."""
        return len(self.variables) * len(self.names)

    @property
    def terms(self) -> int:
        """The number of distinct delays."""
        return len(self.delays)

    @property
    def y0(self) -> FloatArray:
        """The value of y up to t = 0."""
        return stacked(self.initial, self.variables)

    @property
    def sample_period(self) -> float | None:
        """The time between two ticks in seconds, or None if the controllers are continuous."""
        return self.analysis.model.sample_period

    @property
    def delays(self) -> FloatArray:
        """The distinct delays in seconds, ascending. They include the lag, and are whole ticks if sampled."""
        return self._stack[0]

    @cached_property
    def matrices(self) -> FloatArray:
        """The matrix of each delay, as one dense array. `sparse_matrices` has the same at any size."""
        if (numbers := self.terms * self.size**2) > MAX_NUMBERS:
            raise InputError(
                f"As dense matrices, {count(self.terms, 'term')} of {self.size:,} rows have {numbers:,} entries; the "
                f"limit is {MAX_NUMBERS:,}. A .mat or .m file holds them as sparse matrices, as does sparse_matrices."
            )
        dense: FloatArray = self._stack[1].toarray().reshape(self.terms, self.size, self.size)
        return frozen(dense)

    @cached_property
    def sparse_matrices(self) -> tuple[csr_array, ...]:
        """The matrix of each delay, as a SciPy sparse array."""
        return tuple(self._stack[1][term * self.size : (term + 1) * self.size] for term in range(self.terms))

    @property
    def physics(self) -> FloatArray:
        """The matrix of one agent's `now()` terms, with a row and a column for each variable."""
        protocol = self.protocol
        own = part_matrix(protocol.coefficients(self.analysis.settings.epsilon), "now", len(protocol.layers))
        places = np.argsort(self._places)
        both: FloatArray = block_diag(*[own] * (1 + protocol.divides))
        return both[np.ix_(places, places)]

    @property
    def sparse_now(self) -> csr_array:
        return csr_array(kron(csr_array(self.physics), eye_array(len(self.names))))

    @property
    def now(self) -> FloatArray | None:
        """If sampled, the matrix P of the `now()` terms. Otherwise None, and they are in the matrix of the delay 0."""
        return self.sparse_now.toarray() if self.sample_period else None

    @property
    def zero_roots(self) -> int:
        """How many roots sit at s = 0 by structure. The verdict leaves them out."""
        return self.analysis.root_solver.zero_count(self.analysis.tau) * (1 + self.protocol.divides)

    @property
    def caption(self) -> str:
        return caption_for("The delay equation", self.analysis.network, self.analysis.settings)

    @property
    def order_in_words(self) -> str:
        blocks = ", then ".join(self.variables)
        return (
            f"The vector y holds {blocks} for {count(len(self.names), 'agent')}, so it has {count(self.size, 'row')}."
        )

    @property
    def remarks(self) -> tuple[str, ...]:
        """What a reader of the terms must know besides the equation."""
        protocol, remarks = self.protocol, list[str]()
        if protocol.divides:
            remarks.append(
                f"The state is the quotient {protocol.layers[0]}/{protocol.denominator[0]}, agent by agent. "
                f"The equations of {listing(protocol.denominator)} repeat those of {listing(protocol.layers)}, "
                "so every root occurs twice."
            )
        if self.analysis.swings:
            remarks.append(_SWINGS if self.analysis.model.swing_shape == "sine" else _SAWTOOTH)
        if self.analysis.model.packet_features or self.analysis.model.events:
            remarks.append(_IDEAL_LINKS)
        return tuple(remarks)

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was assumed, and on what the terms leave out."""
        return (*self.analysis.network.notes, *self.remarks)

    def fields(self, **matrices: Any) -> dict[str, Any]:
        """Return what a data file holds, by name. `matrices` are the fields `matrices` and `now`, in its own form."""
        model = self.analysis.model
        own = {name: getattr(self, name) for name in ("sample_period", "variables", "names", "y0")}
        return {"delays": self.delays, **matrices, **own, "swing": model.swing, "swing_period": model.swing_period}

    def table(self, brief: bool = False) -> Table:
        """Return a row for each term, with its delay and the number and the largest size of its entries."""
        stack = self._stack[1].tocoo()
        terms, largest = stack.row // self.size, np.zeros(self.terms)
        np.maximum.at(largest, terms, np.abs(stack.data))
        columns = self.delays.tolist(), np.bincount(terms, minlength=self.terms).tolist(), largest.tolist()
        header, rows = ("Delay (s)", "Nonzero entries", "Largest magnitude"), list(zip(*columns, strict=True))
        table = Table(header, rows, f"{self.caption} {self.order_in_words}", self.notes)
        return table.thinned(BRIEF_ROWS) if brief else table

    @property
    def _places(self) -> list[int]:
        """The place in y of each variable of the solvers, which have a quotient's numerator first."""
        return [self.variables.index(name) for name in self.protocol.layers + self.protocol.denominator]

    def _system(self) -> System:
        """The solvers' system, but with the coefficients as they were typed, also if they are held over a tick."""
        settings = self.analysis.settings
        continuous = replace(settings.model, sample_period=None)
        system = build_system(effective_network(self.analysis.network, continuous), settings.epsilon, continuous)
        return replace(system.side_by_side() if self.protocol.divides else system, period=self.sample_period or 0.0)

    @cached_property
    def _stack(self) -> tuple[FloatArray, csr_array]:
        """The delays, and their matrices one below the other."""
        system, size, agents = self._system(), self.size, len(self.names)
        entries, kept = system.matrix, system.matrix.values != 0
        if self.sample_period and "now" in self.protocol.parts:
            kept &= system.terms > 0
        delays, terms = np.unique(system.delays(self.analysis.tau)[system.terms[kept]], return_inverse=True)
        delays = delays if delays.size else np.zeros(1)
        if len(delays) * size > MAX_NUMBERS:
            raise InputError(
                f"The links have {len(delays):,} distinct delays; with {size:,} variables the limit is "
                f"{MAX_NUMBERS // size:,}. Round the delays, or give a sample period."
            )
        in_y = (agents * np.array(self._places)[:, None] + np.arange(agents)).ravel()
        places = terms * size + in_y[entries.rows[kept]], in_y[entries.columns[kept]]
        stack = csr_array((entries.values[kept], places), shape=(len(delays) * size, size))
        stack.eliminate_zeros()
        return frozen(delays), stack
