"""The argument NETWORK and the flags for reading it, declared once for every command."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

if TYPE_CHECKING:
    from core.scenario.inputs import Contents

_HELP = "A network or scenario file, - for standard input, or example:paper (also example:random:30:SEED)."


def _flag(name: str, explanation: str, metavar: str | None = None) -> Any:
    return Option(name, help=explanation, metavar=metavar, rich_help_panel="Reading the network")


def _load(
    source: Annotated[str | None, Argument(metavar="NETWORK", help=_HELP, show_default=False)],
    *,
    rows: Annotated[Literal["send", "receive"], _flag("--rows", "What a matrix's rows do.")] = "send",
    table: Annotated[Literal["links", "matrix"] | None, _flag("--table", "What a table is, if unclear.")] = None,
    weight: Annotated[str | None, _flag("--weight", "The column of weights, or none.", "NAME")] = None,
    delay: Annotated[str | None, _flag("--delay-column", "The column of link delays, or none.", "NAME")] = None,
    delay_unit: Annotated[str | None, _flag("--delay-unit", "For delays without a unit, such as ms.", "UNIT")] = None,
    latency: Annotated[
        Literal["mean", "median", "p95", "max"], _flag("--latency", "The figure of a probe log that is a link's delay.")
    ] = "mean",
    two_way: Annotated[bool, _flag("--two-way", "Add the reverse of each link that has none.")] = False,
    matrix: Annotated[str | None, _flag("--matrix", "The variable or sheet, if there are several.", "NAME")] = None,
    largest_component: Annotated[bool, _flag("--largest-component", "Keep only the largest component.")] = False,
    connect: Annotated[bool, _flag("--connect", "Add the fewest links that connect it.")] = False,
) -> "Contents | None":
    from dataclasses import replace

    from consensus_lab.api.files import load
    from core.formats.options import ReadOptions
    from core.graph import repair

    if source is None:
        return None
    contents = load(source, ReadOptions(rows, table, weight, matrix, delay, two_way, delay_unit, latency))
    if largest_component:
        contents = contents.largest_component()
    return replace(contents, network=repair.connect(contents.network)) if connect else contents


_SOURCE, *READING_FLAGS = inspect.signature(_load).parameters.values()


def reads_network(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the argument NETWORK and the reading flags. Its first parameter receives what was loaded."""
    first, *own = inspect.signature(command).parameters.values()

    @wraps(command)
    def run(**given: Any) -> None:
        command(_load(**{each.name: given.pop(each.name) for each in (_SOURCE, *READING_FLAGS)}), **given)

    return show_parameters(run, [_SOURCE.replace(default=first.default), *own, *READING_FLAGS])


def show_parameters(command: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    """Replace a command's signature, from which Typer makes its flags."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command
