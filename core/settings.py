"""Everything about a run except the network and the initial states."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.errors import InputError
from core.limits import LARGEST, SMALLEST


@dataclass(frozen=True)
class Settings:
    epsilon: float
    tau: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "epsilon", checked_gain(self.epsilon))
        object.__setattr__(self, "tau", checked_delay(self.tau))


def checked_gain(value: Any) -> float:
    gain = _finite(value, "The gain ε (epsilon)")
    if gain <= 0:
        raise InputError(f"The gain ε (epsilon) must be above 0, not {gain:g}.")
    if not SMALLEST <= gain <= LARGEST:
        raise InputError(f"The gain ε (epsilon) must lie between {SMALLEST:g} and {LARGEST:g}, not at {gain:g}.")
    return gain


def checked_delay(value: Any) -> float:
    delay = _finite(value, "The delay τ (tau)")
    if delay < 0:
        raise InputError(f"The delay τ (tau) must be 0 or more, not {delay:g}.")
    if delay > LARGEST:
        raise InputError(f"The delay τ (tau) must be at most {LARGEST:g}, not {delay:g}.")
    return delay + 0.0


def checked_list(values: Any, subject: str) -> FloatArray:
    """A non-empty vector of finite numbers. `subject` starts the sentence that refuses anything else."""
    try:
        array: FloatArray = np.atleast_1d(np.array(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"{subject} must be a list of numbers.") from None
    if array.ndim != 1 or not array.size:
        raise InputError(f"{subject} must be a flat list of at least one number.")
    if (bad := array[~(np.abs(array) <= LARGEST)]).size:
        raise InputError(f"{subject} must be finite numbers no larger than {LARGEST:g}, not {bad[0]:g}.")
    return array


def _finite(value: Any, subject: str) -> float:
    if value is None or (isinstance(value, str) and not value.strip()):
        raise InputError(f"{subject} is missing: give a number.")
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{subject} must be a number, not “{value}”.") from None
    if not np.isfinite(number):
        raise InputError(f"{subject} must be a finite number, not {number}.")
    return number
