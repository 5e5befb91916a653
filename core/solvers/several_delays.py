"""The root solver for terms with different delays. It finds roots by collocation and τ_c by a search."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from core.base.arrays import ComplexArray, FloatArray
from core.base.errors import InputError
from core.base.limits import MAX_AGENTS_SEVERAL_DELAYS, MAX_LINKS_SEVERAL_DELAYS, MAX_VARIABLES_SEVERAL_DELAYS
from core.base.progress import Progress, silent, stage
from core.runtime.cache import CACHE
from core.runtime.long_solve import cached_solve
from core.runtime.resumable import ResumableJob
from core.runtime.threads import SINGLE_BLAS_THREAD
from core.solvers.collocation.characteristic import CharacteristicMatrix
from core.solvers.collocation.rightmost import rightmost_roots
from core.solvers.collocation.root_bound import root_radius
from core.solvers.counted_abscissa import counted_abscissas
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.critical_delay.frequency_sweep import first_crossing, refine_crossing
from core.solvers.critical_delay.tick_scan import (
    boundary_between,
    check_plateaus,
    next_plateau,
    plateau_end,
    scanned_crossing,
)
from core.solvers.eigen.dense import Spectrum, perturbed_spectra, rightmost_first
from core.solvers.interface import Modes, RootSolver, SolverName, rightmost
from core.solvers.one_delay import closed_form_modes, closed_form_roots
from core.solvers.root_count import unstable_roots
from core.solvers.tolerance import PERTURBED_SOLVES, abscissa_error, sign_of_abscissa
from core.solvers.zero_roots.deflation import TaylorSeries

T = TypeVar("T")

_MOST_AGENTS_QUICK = 200
_WANTED = 4
_WANTED_FOR_A_PLOT = 14
_PROBES = range(1, PERTURBED_SOLVES + 1)
_CHECKED_UP_TO = 30  # In units of 1/‖M‖₁. Past it the roots crowd the axis, and a solve takes long.
_SHORT_DELAYS = np.array([1e-8, 1e-6, 1e-4, 1e-2])  # In the same units.


@dataclass(frozen=True, eq=False)
class SeveralDelaysSolver(RootSolver):
    """The root solver for a system whose terms have at least two different delays."""

    scaled_from: tuple[float, float] | None = None
    """If `with_lag_in_factors` made it, the τ and the lag of the system that it was made from."""

    def with_lag_in_factors(self, tau: float) -> "SeveralDelaysSolver":
        """A system whose τ scales the lag too. It is the same as this one at `tau`, or at τ = lag if `tau` is 0."""
        if not (lag := self.system.lag):
            return self
        system = replace(
            self.system, factors=self.system.factors * bool(tau) + self.system.lags / (tau or lag), lag=0.0
        )
        return replace(self, system=system, scaled_from=(tau, lag))

    def check(self, tau: float) -> None:
        self._check_size()
        super().check(tau)

    def solver(self, tau: float) -> SolverName:
        return "collocation"

    def modes(self, tau: float) -> Modes:
        if (delay := self._common_delay(tau)) is not None:
            return closed_form_modes(self.system, self.spectrum(tau), delay, self.sign_tolerance(tau))
        return self._as_modes(self._block_roots(tau), tau)

    def leading_roots(self, tau: float) -> ComplexArray:
        if self._common_delay(tau) is not None or self.network.agents > 40:
            return super().leading_roots(tau)
        return rightmost_first(np.concatenate(self._block_roots(tau, _WANTED_FOR_A_PLOT)))

    def abscissas(self, taus: FloatArray) -> FloatArray:
        return self.abscissas_and_signs(taus, quick=True)[0]

    def abscissas_and_signs(self, taus: FloatArray, quick: bool = False) -> tuple[FloatArray, NDArray[np.int8]]:
        self._check_size()
        distinct = {self._key(tau): tau for tau in taus.tolist()}
        counted = self._counted(list(distinct.values()), quick)
        solved = {key: counted.get(tau) or self._abscissa_and_error(tau, quick) for key, tau in distinct.items()}
        abscissa, error, unresolved = np.array([solved[self._key(tau)] for tau in taus.tolist()]).T
        return abscissa, sign_of_abscissa(abscissa, error, unresolved)

    def counted_stability(self, tau: float) -> bool | None:
        if self._common_delay(tau) is not None:
            return None
        with SINGLE_BLAS_THREAD:
            counts = [unstable_roots(block, tau) for block in self.blocks]
        return None if None in counts else not any(counts)

    def perturbed_roots(self, tau: float) -> list[complex]:
        if (delay := self._common_delay(tau)) is not None:
            spectra = perturbed_spectra(self.network, self.epsilon, self.protocol)
            return [rightmost(closed_form_roots(self.system, values, delay)) for values in spectra]
        return self._cached(("perturbed", self._key(tau)), self._perturbed, tau, self._block_roots(tau))

    def crossing(self, tau: float, progress: Progress = silent) -> Crossing:
        key = "crossing", self._name
        with self._threads:
            found = cached_solve(key, self._search, self._is_long_solve, progress)
        if 0 < tau < found.stable_to and self.instability(tau) > 0:
            # The search stepped over an unstable window, and this τ lies in it.
            found = CACHE.put(key, self._crossing_below(tau))
        return found

    def scanned_from(self, start: float, progress: Progress) -> Crossing:
        """For a sampled system that is stable at `start`: the first loss of stability above it."""
        if self._is_stable_at_any_delay:
            return Crossing(searched=np.inf)
        return scanned_crossing(self.system, partial(self._resumable_instability, progress), start)

    def verified_between(self, start: float, end: float, most: int, progress: Progress) -> Crossing:
        """For a sampled system: try every pattern of ticks between two delays, if there are at most `most`."""
        try:
            found = check_plateaus(
                self.system, partial(self._resumable_instability, progress), Crossing(searched=end), start, most
            )
        except InputError:
            return Crossing(is_certain=False)
        if found.delay is not None:
            self.known_crossing(next_plateau(self.system, found.delay))  # This corrects a critical delay above it.
        return found

    def known_crossing(self, tau: float) -> Crossing | None:
        return None if CACHE.get(("crossing", self._name)) is None else self.crossing(tau)

    def crossing_error(self, tau: float) -> float | None:
        found = self.crossing(tau)
        if found.delay is None:
            return None
        return self._cached(("crossing error", self._name, found.delay), self._crossing_error, found)

    @property
    def _is_long_solve(self) -> bool:
        return self.network.agents > _MOST_AGENTS_QUICK

    @property
    def _threads(self) -> AbstractContextManager[None]:
        """For a small solve, waking the BLAS threads costs more than they save."""
        return nullcontext() if self._is_long_solve else SINGLE_BLAS_THREAD

    @property
    def _name(self) -> Hashable:
        return self.network.key, self.epsilon, self.model, self.scaled_from

    def _key(self, tau: float) -> Hashable:
        return self._name, plateau_end(self.system, tau) if self.system.period else tau

    def _cached(self, key: Hashable, work: Callable[..., T], *arguments: object) -> T:
        self._check_size()
        return cached_solve(key, partial(work, *arguments), self._is_long_solve)

    def _check_size(self) -> None:
        network = self.network
        if network.agents > MAX_AGENTS_SEVERAL_DELAYS or network.links > MAX_LINKS_SEVERAL_DELAYS:
            raise InputError(
                f"With several delays the limits are {MAX_AGENTS_SEVERAL_DELAYS:,} agents and "
                f"{MAX_LINKS_SEVERAL_DELAYS:,} links, and this network has {network.agents:,} and {network.links:,}. "
                "One delay on everything (the delay model “all”, with equal link delays) has no such limit."
            )
        if (size := self.system.size) > MAX_VARIABLES_SEVERAL_DELAYS:
            raise InputError(
                f"With several delays the limit is {MAX_VARIABLES_SEVERAL_DELAYS:,} variables, and "
                f"{network.agents:,} agents have {size:,} under this protocol."
            )

    def _common_delay(self, tau: float) -> float | None:
        """The delay of all terms if they share one after all, as they do at τ = 0 or within a tick."""
        self._check_size()
        delays = self.system.delays(tau)
        is_held = self.system.period and self.system.physics is not None  # The terms then do not add up to M.
        return float(delays[0]) if delays[0] == delays[-1] and not is_held else None

    def _block_roots(self, tau: float, wanted: int = _WANTED) -> list[ComplexArray]:
        return self._cached(("roots", self._key(tau), wanted), self._solve, tau, wanted)

    def _solve(self, tau: float, wanted: int) -> list[ComplexArray]:
        with self._threads:
            return [rightmost_roots(block, tau, wanted) for block in self.blocks]

    def _as_modes(self, roots: list[ComplexArray], tau: float) -> Modes:
        found = Spectrum(rightmost_first(np.concatenate(roots)), self.system.norm)
        return Modes(found.values, found.resolved, self.sign_tolerance(tau))

    def _counted(self, taus: list[float], quick: bool) -> dict[float, tuple[float, float, int]]:
        """As `_abscissa_and_error`, for those delays at which counting roots gives a clear answer sooner."""
        try:
            taus = [tau for tau in taus if self._common_delay(tau) is None]
        except InputError:
            return {}
        if not taus or len(self.blocks) > 1:
            return {}
        with SINGLE_BLAS_THREAD:
            found = counted_abscissas(self.blocks[0], taus, quick).tolist()
        return {tau: (value, 0.0, 0) for tau, value in zip(taus, found, strict=True) if not np.isnan(value)}

    def _abscissa_and_error(self, tau: float, quick: bool) -> tuple[float, float, int]:
        """Also the number of unresolved roots. It caches no roots, since a map would push everything else out."""
        try:
            roots = self._solve(tau, _WANTED) if self._common_delay(tau) is None else None
        except InputError:
            return np.nan, np.nan, 0
        modes = self.modes(tau) if roots is None else self._as_modes(roots, tau)
        if not modes.roots.size:  # A gain of zero can leave every root at s = 0.
            return 0.0, np.inf, 0
        abscissa = float(modes.roots.real.max())
        if quick:
            return abscissa, modes.sign_tolerance, modes.unresolved
        perturbed = self.perturbed_roots(tau) if roots is None else self._perturbed(tau, roots)
        return abscissa, float(abscissa_error(abscissa, np.real(perturbed), self.system.period)), modes.unresolved

    def _resumable_instability(self, progress: Progress, tau: float, share: float = 0.95) -> float:
        """Only its sign is that of `instability`, which is all that a scan of the ticks needs."""

        def sign() -> float:
            counted = self.counted_stability(tau)
            return self.instability(tau) if counted is None else -1.0 if counted else 1.0

        return ResumableJob(("scan", self._name), progress).step(self._key(tau), sign, share)

    @property
    def _is_stable_at_any_delay(self) -> bool:
        """Whether τ delays nothing, or Gershgorin's discs, which do not depend on it, keep every root off the axis."""
        if not (system := self.system).factors[-1]:
            return True
        turned = replace(system, matrix=system.matrix.transposed())
        radius = min(root_radius(each, system.unrounded_delays(1.0), 0.0) for each in (system, turned))
        return radius < 1e-7 * system.norm

    def _perturbed(self, tau: float, roots: list[ComplexArray]) -> list[complex]:
        block, root = self._rightmost_block_and_root(roots)
        matrices = (CharacteristicMatrix(self.blocks[block], self.system.delays(tau), probe) for probe in _PROBES)
        # A root that Newton's method loses under so small a change has no good digit.
        moved = (matrix.refine_root(root, self.system.norm) for matrix in matrices)
        return [2 * root if found is None else complex(found.real, abs(found.imag)) for found in moved]

    def _rightmost_block_and_root(self, roots: list[ComplexArray]) -> tuple[int, complex]:
        block = int(np.argmax([own.real.max(initial=-np.inf) for own in roots]))
        return block, rightmost(roots[block])

    def _search(self, progress: Progress = silent) -> Crossing:
        """The search for the critical delay: by frequency sweeping or, under sampling, by a scan of the ticks."""
        system, start = self.system, self.modes(0.0)
        is_undamped = (start.resolved.real > -start.sign_tolerance) & (start.resolved.imag > 1e-4 * system.norm)
        if not start.resolved.size or start.resolved.real.max() >= 0 or is_undamped.any() or self.instability(0.0) > 0:
            return Crossing()
        if system.period:
            return self.scanned_from(0.0, progress)
        if self._is_stable_at_any_delay:
            return Crossing(searched=np.inf)
        return self._continuous_crossing(progress)

    def _continuous_crossing(self, progress: Progress) -> Crossing:
        """The critical delay of a continuous system that is stable at τ = 0."""
        system = self.system
        # A delay can draw roots away from s = 0, which no sweep sees. Several integrators then tolerate none at all.
        unit = 1 / system.norm / float(system.factors[-1])
        short = unit * _SHORT_DELAYS[: None if self.zero_count(unit) < self.zero_count(0.0) else 0]
        if unstable := next((float(tau) for tau in short if self.instability(tau) > 0), None):
            return Crossing(0.0) if unstable == short[0] else self._crossing_below(unstable)
        slowest, found = float(np.abs(self.modes(0.0).resolved).min()), Crossing(searched=np.inf)
        for index, block in enumerate(self.blocks):
            share = stage(progress, index / len(self.blocks), (index + 1) / len(self.blocks))
            own = first_crossing(block, slowest, ("sweep", self._name, index), share)
            if (own.delay or own.searched) < (found.delay or found.searched):
                found = replace(own, block=index)
        # The sweep follows eigenvalues from step to step, and can mix them up. The roots check it independently.
        trial = min((found.delay or found.searched) * (1 - 1e-6), _CHECKED_UP_TO / system.norm / system.factors[-1])
        can_count = found.delay is None or trial < 0.99 * found.delay
        is_stable = (can_count and self.counted_stability(trial)) or self.instability(trial) <= 0
        return (self._through_zero(trial, found) or found) if is_stable else self._crossing_below(trial)

    def _through_zero(self, stable: float, found: Crossing) -> Crossing | None:
        """The crossing of a real root through s = 0 between a stable delay and the one found, if there is one.

        The sweep has no frequency for it. It changes the sign of the deflated det Δ(0), which is positive if stable.
        """
        if not self.zero_count(stable):  # Without a zero root, Δ(0) does not depend on the delays.
            return None

        def determinant(tau: float) -> float:
            delays = self.system.delays(tau)
            matrices = (TaylorSeries(each.system, delays).deflated(each.zero_solutions(delays)) for each in self.blocks)
            return float(min(np.linalg.slogdet(matrix)[0] for matrix in matrices))

        end = min(found.stable_to, 1e4 * stable / _CHECKED_UP_TO)
        if end <= 1.001 * stable or determinant(end) > 0 or determinant(stable) < 0:
            return None
        return Crossing(float(brentq(determinant, stable, end, rtol=1e-10)))

    def _crossing_below(self, unstable: float) -> Crossing:
        """The crossing below a delay that is unstable: step down to a stable delay, and solve between the two."""
        stable = next((tau for tau in unstable * 0.8 ** np.arange(1, 20) ** 1.5 if self.instability(tau) <= 0), 0.0)
        delay = boundary_between(self.system, self.instability, float(stable), unstable, 1e-12)
        if self.system.period:
            return check_plateaus(self.system, self.instability, Crossing(delay))
        block, root = self._rightmost_block_and_root(
            [Spectrum(own, self.system.norm).resolved for own in self._block_roots(delay)]
        )
        return Crossing(delay, root=root, block=block)

    def _crossing_error(self, found: Crossing) -> float:
        delay = found.delay or 0.0
        if self.system.period:  # The edge of a plateau is exact, unless the sign on it is open.
            abscissa = float(self.modes(delay).resolved.real.max())
            open_sign = any(abs(root.real - abscissa) > -abscissa / 2 for root in self.perturbed_roots(delay))
            return self.system.period / float(self.system.factors[-1]) * open_sign
        if abs(found.root) < 1e-6 * self.system.norm:  # A real root passes through zero, or leaves it at τ = 0.
            return 1e-8 * delay
        moved = (refine_crossing(self.blocks[found.block], delay, found.root, probe) for probe in _PROBES)
        return 2 * max(abs(each.delay - delay) if each and each.delay else delay / 2 for each in moved)
