"""Flags that several commands share. Numbers are passed on as text, so that `core` checks them and reports errors."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from consensus_lab.cli.flags.model import named_values, option_for
from core.base.errors import InputError
from core.model.settings import DELAY, GAIN

if TYPE_CHECKING:
    from core.base.arrays import FloatArray
    from core.scenario.inputs import Contents

_SUFFIXES = (".csv", ".npz", ".mat", ".tex")
_MOST_IN_A_RANGE = 1_000_000
_LISTS_OF_TIMES = ("--taus", "--times")
LIST_FORMS = "0.1,0.5,1 or start:stop:count or start:stop:count:log"


def destination(out: Path | None, suffixes: tuple[str, ...]) -> Path | None:
    """Check the extension and the folder of `--out`. This is done before the work, so that none is wasted."""
    if out and out.suffix.lower() not in suffixes:
        raise InputError(f"--out writes {', '.join(suffixes)} files, not “{out.name}”.")
    if out and not out.parent.is_dir():
        raise InputError(f"Cannot write {out}: the folder {out.parent} does not exist.")
    return out


def _destination(out: Path | None) -> Path | None:
    return destination(out, _SUFFIXES)


Epsilon = Annotated[str | None, option_for("epsilon", GAIN)]
Tau = Annotated[str | None, option_for("tau", DELAY)]
States = Annotated[str | None, Option("--x0", metavar="LIST", help="Initial states. Default: seeded random.")]
Surpluses = Annotated[str | None, Option("--z0", metavar="LIST", help="Initial surpluses. Default: zero.")]
Starts = Annotated[
    list[str] | None,
    Option("--start", metavar="NAME=LIST", help="Initial values of any variable, such as v=1,0,2. It can be repeated."),
]
Count = Annotated[int, Option(metavar="N", help="The number of trials over links with loss or jitter.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for programs.")]
Out = Annotated[
    Path | None,
    Option(
        "--out",
        metavar="FILE",
        callback=_destination,
        help="Also write .csv, .npz, .mat or .tex.",
    ),
]


def initial_keywords(contents: Contents, x0: str | None, z0: str | None, start: list[str] | None) -> dict[str, Any]:
    """Return the initial values as keywords for the API. A scenario supplies what no flag gives."""
    given = {
        name: parse_list(text, f"--start {name}") for name, text in named_values(start, "--start", "v=1,0,2").items()
    }
    states, surpluses = parse_list(x0, "--x0"), parse_list(z0, "--z0")
    return {
        "x0": contents.x0 if states is None else states,
        "z0": contents.z0 if surpluses is None else surpluses,
        "start": {**contents.own_start, **given},
    }


def parse_list(text: str | None, flag: str) -> FloatArray | None:
    """Parse a LIST argument into numbers. In a list of times, each may carry its unit."""
    import numpy as np

    from core.base.list_checks import checked_list
    from core.base.units import without_unit

    def number(item: str) -> float:
        return float(without_unit(item, "time", f"Each value of {flag}") if flag in _LISTS_OF_TIMES else item)

    if text is None:
        return None
    parts = text.split(":")
    try:
        if len(parts) == 1:
            return np.array([number(item) for item in text.strip(" ,").split(",")])
        start, stop, count = number(parts[0]), number(parts[1]), int(parts[2])
        if parts[3:] not in ([], ["log"]):
            raise ValueError
    except InputError:
        raise
    except (ValueError, IndexError):
        raise InputError(f"{flag} takes {LIST_FORMS}, not “{text}”.") from None
    checked_list([start, stop], f"The ends of {flag}")
    if not 1 <= count <= _MOST_IN_A_RANGE:
        raise InputError(f"The count in {flag} must be from 1 to {_MOST_IN_A_RANGE:,}, not {count:,}.")
    if parts[3:] and min(start, stop) <= 0:
        raise InputError(f"A log range in {flag} needs both ends above 0.")
    return np.geomspace(start, stop, count) if parts[3:] else np.linspace(start, stop, count)
