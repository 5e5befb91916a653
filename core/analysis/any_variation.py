"""What can be proved about one common delay that varies in any way between 0 and T, jumps included.

Each eigenvalue λ of M is then a scalar equation y' = λ·y(t − τ(t)) of its own. A real λ is stable if T < 1.5/|λ|, by
the 3/2 theorem of Myshkis and Yorke. That is sharp: under a sawtooth, the mode grows by |λ|·T − 0.5 in each period.
A complex λ is stable if T < |Re λ|/|λ|², by Halanay's inequality, which is sufficient only.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.base.arrays import ComplexArray, FloatArray
from core.integrators.varying_delay import Sawtooth, Sine, Swing
from core.model.model_settings import Model
from core.model.system import System
from core.solvers.eigen.dense import Spectrum
from core.solvers.interface import RootSolver

_REAL = 1e-7
"""Round-off splits a double real eigenvalue by up to this share of its size."""


@dataclass(frozen=True)
class Guarantee:
    """No variation of τ below `delay` can do harm. If there is no such delay, `reason` says why, as a clause."""

    delay: float | None = None
    reason: str = ""
    is_sharp: bool = False
    """Whether the sawtooth diverges with any longer peak."""


def guarantee(system: System, spectrum: Spectrum) -> Guarantee:
    """Return the guarantee for a system with these eigenvalues. Those that a sparse solve left out count by outline."""
    if reason := why_no_guarantee(system):
        return Guarantee(reason=reason)
    values = spectrum.values
    if not values.size or values.real.max() >= -spectrum.sign_tolerance:
        return Guarantee(reason="the system is not known to be stable without delay")
    values = values if spectrum.rest is None else np.append(values, spectrum.rest)
    bounds = _bounds(values)
    if (delay := (float(bounds.min()) - system.lag) / float(system.factors[0])) <= 0:
        return Guarantee(reason="the lag alone is too long for one")
    return Guarantee(delay, is_sharp=bool(_is_real(values)[bounds <= bounds.min() * (1 + 1e-9)].any()))


def why_no_guarantee(system: System) -> str:
    """Return why the bound does not apply at any gain, as a clause, or "" if it does."""
    if system.period:
        return "the bound does not hold for sampled controllers"
    if len(system.factors) > 1:
        return "the terms have different delays"
    return "" if system.factors[0] else "no term has the delay τ"


def swing_of(solver: RootSolver, tau: float, model: Model) -> Swing | None:
    """Return the model's swing, if there is a delay that it can vary.

    The sawtooth rises at slope 1 to the longest delay, and holds for 1/|λ|, with the λ that it harms the most.
    """
    if not model.has_swing or not (longest := float(solver.system.unrounded_delays(tau)[-1])):
        return None
    if model.swing_shape == "sine":
        return Sine(model.swing, model.swing_period)
    values = solver.spectrum(tau).values
    return Sawtooth(longest, 1 / (_fastest_real_decay(values) or float(np.abs(values).max(initial=0)) or 1.0))


def is_proved_safe(solver: RootSolver, tau: float, swing: Swing) -> bool:
    """Whether the whole delay, with the lag, stays below the bound throughout the swing."""
    system = solver.system
    if why_no_guarantee(system) or (safe := guarantee(system, solver.spectrum(tau)).delay) is None:
        return False
    return bool(swing.extremes[1] * system.delays(tau)[0] < system.delays(safe)[0] * (1 - 1e-9))


def proved_growth(solver: RootSolver, tau: float, swing: Swing) -> float | None:
    """Return the rate in 1/s at which a sawtooth makes a real mode grow, if it is proved to."""
    if not isinstance(swing, Sawtooth) or why_no_guarantee(solver.system):
        return None
    factor = _fastest_real_decay(solver.spectrum(tau).values) * swing.rise - 0.5
    return math.log(factor) / swing.period if factor > 1 + 1e-9 else None


def _is_real(values: ComplexArray) -> np.ndarray:
    return np.asarray(np.abs(values.imag) <= _REAL * np.abs(values))


def _bounds(values: ComplexArray) -> FloatArray:
    return np.where(_is_real(values), 1.5, np.abs(values.real) / np.abs(values)) / np.abs(values)


def _fastest_real_decay(values: ComplexArray) -> float:
    return float(-values.real[_is_real(values)].min(initial=0))
