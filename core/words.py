"""Numbers and lists as they appear in sentences."""

import re
from collections.abc import Sequence


def number(value: float, digits: int = 3) -> str:
    """`digits` significant digits, with a true minus sign and a short exponent: 0.198, −1,250, 3e8."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    text = f"{rounded:,.0f}" if 10 ** (digits - 1) <= abs(rounded) < 1e6 else f"{rounded:.{digits}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def complex_number(value: complex, digits: int = 3) -> str:
    """A root and its conjugate: −0.368 ± 8.49i."""
    real = number(value.real, digits)
    return f"{real} ± {number(abs(value.imag), digits)}i" if value.imag else real


def count(amount: int, noun: str) -> str:
    """1 link, 2 links."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listing(items: Sequence[str], most: int = 4) -> str:
    """a, b and c. A longer list ends with how many were left out."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
