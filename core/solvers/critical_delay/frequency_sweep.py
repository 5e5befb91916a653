"""The critical delay for several delays and a continuous controller, by frequency sweeping.

A root iω at the delay τ makes iω·exp(iω·lag) an eigenvalue of M(θ) = Σ M_k·exp(−iθ·factor_k), where θ = ωτ. One sweep
over θ therefore finds the crossings at every delay, narrow windows included. Newton's method then places them
exactly. An angle is skipped as *clear* if a cheaper test shows that no eigenvalue is near the axis there.
"""

from collections.abc import Callable, Hashable, Iterator
from functools import partial

import numpy as np
from scipy.linalg.lapack import zgetrf, zgetrs
from scipy.optimize import linear_sum_assignment

from core.base.arrays import ComplexArray, FloatArray
from core.base.progress import Progress
from core.model.system import System
from core.runtime.resumable import ResumableJob
from core.solvers.blocks import Block
from core.solvers.collocation.characteristic import CharacteristicMatrix, start_vector
from core.solvers.collocation.root_bound import root_radius
from core.solvers.critical_delay.crossing import Crossing
from core.solvers.critical_delay.turned_matrix import TurnedMatrix

_STEP, _LARGE_STEP = 0.3, 0.5
"""The step in θ, in radians of the longest delay. A large system, whose solves take long, gets the second."""
_MOST_ROWS_SMALL = 128
_LONGEST = 1e4  # In units of 1/‖M‖₁.
_MOST_FOLLOWED = 4
_MOST_NEWTON_STEPS = 20
_LONGEST_NEWTON_STEP = 0.2
_NUDGE = 1e-7


def first_crossing(block: Block, slowest: float, key: Hashable, progress: Progress) -> Crossing:
    """The first crossing of a block that is stable at τ = 0, and has no eigenvalue smaller than `slowest`.

    `key` names the resumable job of the sweep.
    """
    system, scale = block.system, float(block.system.factors[-1])
    # Any delay above 0 keeps the delayed terms out of the discs' centres.
    fastest = root_radius(system, system.delays(1.0), 0.0) if system.norm else 0.0
    if not fastest:
        return Crossing(searched=np.inf)
    last, periodic = _last_angle(system)
    limit = (_LONGEST / system.norm if periodic else last / fastest) / scale
    angles = _angles(slowest / system.norm, _STEP if system.size <= _MOST_ROWS_SMALL else _LARGE_STEP, last, periodic)
    guesses: list[tuple[float, float]] = []
    best = Crossing(searched=limit)
    # A chain of zeros at s = 0 is computed as a root of round-off, and its tracks must not pass for crossings.
    degree = max(block.zero_solutions(system.delays(tau)).degree for tau in (0.0, 1 / system.norm / scale))
    noise, job = 1e-13 ** (1 / max(degree, 1)) * system.norm, ResumableJob(key, progress)

    def decisive_angle() -> float:
        return min([best.stable_to, *(tau for tau, _ in guesses[:1])]) * fastest * scale

    matrix = TurnedMatrix(block, slowest, fastest, period=last if periodic else np.inf)
    for angle, found in _sweep(matrix, angles, noise, job, decisive_angle):
        guesses = sorted(
            guesses
            + [(turn / frequency / scale, frequency) for turn, frequency in found if turn < frequency * limit * scale]
        )
        # No later angle can give a shorter delay than this, so the guesses below it are due.
        due = np.inf if angle == angles[-1] else angle / fastest / scale
        if guesses and guesses[0][0] < due:
            close = [guess for guess in guesses if guess[0] < 1.1 * guesses[0][0]]
            guesses = guesses[len(close) :]
            for tau, frequency in close[:_MOST_FOLLOWED]:
                crossing = refine_crossing(block, tau, 1j * frequency)
                if crossing and crossing.delay and crossing.delay < (best.delay or limit):
                    best = crossing
        if best.delay and best.delay < due:
            return best
    for tau, frequency in guesses[: 0 if best.delay else 2 * _MOST_FOLLOWED]:
        if (crossing := refine_crossing(block, tau, 1j * frequency)) and crossing.delay and crossing.delay < limit:
            return crossing
    return best


def refine_crossing(block: Block, tau: float, root: complex, probe: int = 0) -> Crossing | None:
    """The crossing near this delay and root, or None if there is none nearby.

    Newton's method works on ω and θ = ωτ. Under a long delay many roots lie close together, and following one of them
    in τ would stray to its neighbour.
    """
    point = np.array([abs(root.imag), abs(root.imag) * tau])
    start, vector = point.copy(), start_vector(block.system.size)

    def matrix_at(frequency: float, angle: float) -> ComplexArray:
        return CharacteristicMatrix(block, block.system.delays(angle / frequency), probe).at(1j * frequency)

    for count in range(_MOST_NEWTON_STEPS if point.all() else 0):
        units = np.array([point[0], min(point[1], 1 / block.system.factors[-1])])
        matrix = matrix_at(*point)
        factors, pivots, singular = zgetrf(matrix)
        if singular:
            return Crossing(float(point[1] / point[0]), root=1j * float(point[0]))
        for _ in range(0 if count else 3):
            vector = zgetrs(factors, pivots, vector / np.linalg.norm(vector))[0]
        vector = vector / np.linalg.norm(vector)
        slopes = [(matrix_at(*point + nudge) - matrix) @ vector / _NUDGE for nudge in np.diag(_NUDGE * units)]
        solved = zgetrs(factors, pivots, np.transpose(slopes))[0]
        overlaps = vector.conj() @ solved
        if not np.isfinite(overlaps).all() or not (area := (overlaps[0].conjugate() * overlaps[1]).imag):
            return None
        step = np.array([-overlaps[1].imag, overlaps[0].imag]) / area  # It solves overlaps·step = −1.
        vector, size = solved @ step, float(np.abs(step).max())
        point = point + units * step * min(1, _LONGEST_NEWTON_STEP / size)
        if size < 1e-8:
            return Crossing(float(point[1] / point[0]), root=1j * float(point[0]))
        if abs(np.log(point[0] / start[0])) > 1:
            break
    return None


def _last_angle(system: System) -> tuple[float, bool]:
    """Where the sweep ends, and whether M(θ) repeats from there on, as it does if the delays have a common measure."""
    affordable = 100 if system.size <= 64 else 26 if system.size <= 240 else 13
    shares = system.factors / system.factors[-1]
    for turns in range(1, int(affordable / (2 * np.pi)) + 1):
        if np.allclose(shares * turns, np.rint(shares * turns), rtol=0, atol=1e-9):
            return 2 * np.pi * turns, True
    return affordable, False


def _angles(slowest: float, step: float, last: float, periodic: bool) -> FloatArray:
    """The values of θ to try. Slow modes change places within a tiny angle, so the first steps are fine.

    So are the last ones, if M(θ) returns to M there.
    """
    first = float(np.clip(slowest / 4, 1e-7, step / 2))
    start = np.geomspace(first, step, int(np.log(step / first)) + 2)
    middle = np.linspace(step, last - step * periodic, int(last / step))[1:]
    return np.concatenate([[0], start, middle, last - start[-2::-1] if periodic else []])


def _sweep(
    matrix: TurnedMatrix, angles: FloatArray, noise: float, job: ResumableJob, likely_end: Callable[[], float]
) -> Iterator[tuple[float, list[tuple[float, float]]]]:
    """Each angle, with the (θ, ω) of the crossings that it reveals. Eigenvalues below `noise` count as zero.

    Eigenvalues are followed through each angle that is not clear, and its two neighbours. Angles are solved in
    batches, which stop at the `likely_end` of the sweep.
    """
    gaps = np.diff(angles, prepend=0, append=angles[-1])
    steps, is_clear = np.maximum(gaps[:-1], gaps[1:]), np.arange(len(angles)) == 0
    tracks, end, fruitless = _Tracks(), 0, 0
    while (start := end) < len(angles):
        worthwhile = max(int(np.searchsorted(angles, likely_end())), start) + 1
        end, share = min(start + matrix.at_once, worthwhile, len(angles)), start / len(angles)
        # Slow modes can defeat the test. It is tried again after 1, 2, 4, 8… batches without a clear angle.
        if len(angles[ahead := slice(start + 1, end + 1)]) and fruitless.bit_count() <= 1:
            is_clear[ahead] = job.step(("clear", start), partial(matrix.is_clear, angles[ahead], steps[ahead]), share)
        fruitless = 0 if is_clear[ahead].any() else fruitless + 1
        is_followed = np.convolve(~is_clear, [1, 1, 1])[1:-1] > 0
        # Where tracks begin again, a short first step shows in which direction each one moves.
        wanted = {
            index: [angles[index] - gaps[index] / 8] * bool(index and not is_followed[index - 1]) + [angles[index]]
            for index in range(start, end)
            if is_followed[index]
        }
        solve = partial(matrix.eigenvalues, np.array([angle for own in wanted.values() for angle in own]))
        solved: Iterator[ComplexArray] = iter(job.step(("solve", start), solve, share) if wanted else [])
        for index in range(start, end):
            tracks = tracks if index in wanted else _Tracks()
            for angle in wanted.get(index, []):
                tracks.extend(angle, next(solved))
            yield angles[index], tracks.crossings(noise, matrix.lag)


class _Tracks:
    """The eigenvalues at the last three angles, in an order in which each stays the same one."""

    def __init__(self) -> None:
        self._angles: list[float] = []
        self._values: list[ComplexArray] = []

    def extend(self, angle: float, values: ComplexArray) -> None:
        if self._values:
            expected = self._values[-1]
            if len(self._values) > 1:
                ahead = (angle - self._angles[-1]) / (self._angles[-1] - self._angles[-2])
                expected = expected + ahead * (expected - self._values[-2])
            values = values[linear_sum_assignment(np.abs(expected[:, None] - values) ** 2)[1]]
        self._angles, self._values = [*self._angles[-2:], angle], [*self._values[-2:], values]

    def crossings(self, noise: float, lag: float) -> list[tuple[float, float]]:
        if len(self._values) < 2:
            return []
        resolved = np.array(self._values)[:, np.abs(self._values[-2]) > noise]
        return list(_axis_crossings(resolved, np.array(self._angles), lag))


def _axis_crossings(tracks: ComplexArray, angles: FloatArray, lag: float) -> Iterator[tuple[float, float]]:
    """The (θ, ω) at which an eigenvalue's track crosses the axis in its last step, or may graze it before that."""
    turned = tracks * np.exp(-1j * np.abs(tracks) * lag) if lag else tracks
    before, after = turned[-2:]
    for track in np.flatnonzero((before.real > 0) != (after.real > 0)):
        share = before[track].real / (before[track].real - after[track].real)
        if (frequency := (before[track] + share * (after[track] - before[track])).imag) > 0:
            yield float(np.interp(share, [0, 1], angles[len(tracks) - 2 : len(tracks)])), float(frequency)
    if len(tracks) == 3:
        left, middle, right = turned.real
        peak = (middle <= 0) & (middle > np.maximum(left, right)) & (middle + (2 * middle - left - right) / 4 > 0)
        for track in np.flatnonzero(peak):
            around = np.polyfit(angles[:3] - angles[1], turned[:, track], 2)
            top = -around[1].real / (2 * around[0].real)
            shift = top - np.sqrt(max(top**2 - around[2].real / around[0].real, 0))
            if (frequency := np.polyval(around, shift).imag) > 0 and angles[1] + shift > 0:
                yield float(angles[1] + shift), float(frequency)
