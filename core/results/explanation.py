"""The form in which a verdict reaches a reader."""

from dataclasses import dataclass
from typing import Literal

from core.base.wording import number

Tone = Literal["good", "warning", "bad", "busy"]


@dataclass(frozen=True)
class Explanation:
    """A verdict for a reader: a headline, the detail under it, and the tone that sets its colour."""

    tone: Tone
    headline: str
    detail: str
    assumes: str = ""
    """A sentence on how the model differs from the paper's. It is empty if it does not."""


def fold_text(factor: float) -> str:
    """Format a growth factor, as in "35-fold" or "10,000-fold", to the few digits that a plot's accuracy supports."""
    return f"{number(factor, 2 if factor < 100 else 1)}-fold"
