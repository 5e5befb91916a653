"""The options for reading a file, the results of readers and writers, and their errors."""

import json
from dataclasses import dataclass
from typing import Literal, get_args

from core.base.errors import InputError
from core.base.units import Unit, unit_named
from core.graph.network import Network, Rows

Table = Literal["links", "matrix"]
Latency = Literal["mean", "median", "p95", "max"]
FLAGS = {
    "rows": "--rows",
    "table": "--table",
    "weight": "--weight",
    "matrix": "--matrix",
    "delay": "--delay-column",
    "delay_unit": "--delay-unit",
    "latency": "--latency",
}
"""The flag of each option that takes a value."""


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None leaves the choice to the reader.

    Each field is also a command-line flag and a keyword of `load_network`.
    """

    rows: Rows = "send"
    table: Table | None = None
    weight: str | None = None
    """The column or attribute that holds the weights; "none" makes every weight 1."""
    matrix: str | None = None
    """The variable, sheet or graph to read, where a file has several."""
    delay: str | None = None
    """The column, attribute or variable that holds the delays (--delay-column); "none" gives all links the same."""
    two_way: bool = False
    """Every link also goes back, unless its reverse is listed."""
    delay_unit: str | None = None
    """The unit, such as "ms", of delays for which the file gives none."""
    latency: Latency = "mean"
    """Which figure of a link's rows in a probe log becomes its delay."""

    def __post_init__(self) -> None:
        if self.rows not in ("send", "receive"):
            raise InputError(f"rows must be “send” or “receive”, not {self.rows!r}.")
        if self.table not in (None, "links", "matrix"):
            raise InputError(f"table must be “links” or “matrix”, not {self.table!r}.")
        if self.weight is not None and not (isinstance(self.weight, str) and self.weight.strip()):
            raise InputError(f"weight must be the name of a column, or “none”, not {self.weight!r}.")
        if self.matrix is not None and not (isinstance(self.matrix, str) and self.matrix.strip()):
            raise InputError(f"matrix must be the name of a variable or a sheet, not {self.matrix!r}.")
        if self.delay is not None and not (isinstance(self.delay, str) and self.delay.strip()):
            raise InputError(f"delay must be the name of a column, or “none”, not {self.delay!r}.")
        if self.latency not in get_args(Latency):
            raise InputError(f"latency must be “mean”, “median”, “p95” or “max”, not {self.latency!r}.")
        if self.two_way not in (True, False):
            raise InputError(f"two_way must be True or False, not {self.two_way!r}.")
        if self.delay_unit is not None and not (isinstance(self.delay_unit, str) and self.unit):
            raise InputError(f"The unit of the delays must be s, ms, us, ns or minutes, not {self.delay_unit!r}.")

    @property
    def unit(self) -> Unit | None:
        """The unit that `delay_unit` names."""
        return None if self.delay_unit is None else unit_named(self.delay_unit.strip())

    @property
    def unweighted(self) -> bool:
        return self.weight is not None and self.weight.strip().casefold() == "none"

    @property
    def undelayed(self) -> bool:
        return self.delay is not None and self.delay.strip().casefold() == "none"

    @property
    def delay_name(self) -> str | None:
        """The column that is named as the delays, if one is."""
        return None if self.delay is None or self.undelayed else self.delay.strip()


@dataclass(frozen=True)
class Reading:
    """A network that was read, and the facts about its file that decide which other readings to offer."""

    network: Network
    from_matrix: bool = False
    """Whether the direction of the links rests on `ReadOptions.rows`."""
    guessed_weights: bool = False
    """Whether the weights are a link list's only spare column of numbers, whose heading does not call them so."""
    states_direction: bool = False
    """Whether the file itself says that its links are one-way or two-way. Headings such as "source" do not."""


@dataclass(frozen=True)
class Written:
    """The bytes of a file that was written, with notes for its user."""

    data: bytes
    notes: tuple[str, ...] = ()
    """What the format could not hold, and what else a user of the file must know."""


class UnknownFormatError(InputError):
    """The file holds no network in a known form. `read_network` adds the list of formats that can be read."""


class AmbiguousFileError(InputError):
    """The file can be read in several ways. Setting the option to one of the choices settles it."""

    def __init__(self, question: str, option: str, choices: dict[str, str], preview: str = "") -> None:
        """`choices` maps each value of the option to a label for people; `preview` is the start of the file."""
        flags = " or ".join(flag(option, value) for value in choices)
        super().__init__(f"{question} Choose with {flags}.")
        self.question, self.option, self.choices, self.preview = question, option, choices, preview


def flag(option: str, value: str | bool = True) -> str:
    """Return an option and its value as they are typed on the command line."""
    name = FLAGS.get(option, f"--{option.replace('_', '-')}")
    if isinstance(value, bool):
        return name
    return f"{name} {value if value.replace('_', '').isalnum() else json.dumps(value, ensure_ascii=False)}"
