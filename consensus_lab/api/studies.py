"""The public function `study`, which analyzes many networks under many settings and gives a row for each."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Unpack

from consensus_lab.api.executors import usable_executor
from consensus_lab.api.files import Source, read_file
from core.base.errors import InputError
from core.base.progress import Progress, silent
from core.formats.options import Latency, ReadOptions, Table
from core.graph.examples import FAMILIES
from core.graph.network import Network, Rows
from core.model.model_settings import LinkKeywords, Model
from core.model.protocols.protocol import Protocol
from core.model.settings import checked_delay
from core.runtime.parallel import run_jobs
from core.scenario.inputs import Contents
from core.studies.cases import as_list, cases_for
from core.studies.design import Design, Given
from core.studies.families import Sample
from core.studies.result import Study
from core.studies.rows import NetworkFile, Origin, Row, StudyPlan

__all__ = ["Study", "study"]

Member = Network | Contents | Source
Numbers = float | Iterable[float]
Protocols = str | Protocol | Iterable[str | Protocol] | Mapping[str, str | Protocol]


def study(
    networks: Member | Iterable[Member] | Mapping[str, Member] = (),
    *,
    family: str | None = None,
    agents: int | Iterable[int] | None = None,
    degree: Numbers | None = None,
    count: int | None = None,
    seed: int | None = None,
    epsilon: Numbers | None = None,
    tau: float | None = None,
    protocol: Protocols | None = None,
    gains: Mapping[str, Numbers] | None = None,
    executor: Executor | None = None,
    progress: Progress = silent,
    on_row: Callable[[int, Row], None] | None = None,
    rows: Rows = "send",
    table: Table | None = None,
    weight: str | None = None,
    matrix: str | None = None,
    delay: str | None = None,
    two_way: bool = False,
    delay_unit: str | None = None,
    latency: Latency = "mean",
    largest_component: bool = False,
    connect: bool = False,
    **model: Unpack[LinkKeywords],
) -> Study:
    """Analyze many networks in every combination of some settings. One that fails gets a row that says why.

    Parameters
    ----------
    networks : optional
        A `Network`, a scenario or a source for `load_network`, or a list of these. The keys of a mapping name the rows.
    family : str, optional
        The name of an `example` from which to draw further networks, such as "random".
    agents, degree : number or list of numbers, optional
        The sizes of the drawn networks, and their mean degrees (links per agent).
    count, seed : int, optional
        How many networks to draw of each size and degree, and the first seed. The next network has the next seed.
    epsilon : float or list of float, optional
        The gains ε. A scenario or the protocol supplies it if it is left out.
    tau : float, optional
        The delay in seconds. A scenario or measured delays supply it. Without it, the rows have only critical delays.
    protocol : optional
        A protocol as for `Model`, or a list of them. The keys of a mapping label them.
    gains : mapping, optional
        A value or a list of values for each gain that is named. It applies to the protocols that have that gain.
    executor : concurrent.futures.Executor, optional
        Runs the work, for example on a Dask cluster. By default it runs on the local cores.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    on_row : callable, optional
        Is called with each row's index and the row as soon as it is finished, one at a time but from any thread.
    rows, table, weight, matrix, delay, two_way, delay_unit, latency : optional
        How to read files, as for `load_network`.
    largest_component, connect : bool, optional
        Whether to repair each network first, as the functions of these names do.
    **model
        The other fields of `Model` that change the roots, and so not a swing, loss or events.

    Returns
    -------
    Study
        Its `rows` are dictionaries with the `verdict`, the `abscissa`, the `critical_delay` and more. If a list has
        several values, `medians` has the median critical delay of each combination, and `plot` draws them.

    Examples
    --------
    Under plain consensus, a complete graph of n agents has the critical delay π/(2n).

    >>> import consensus_lab as lab
    >>> found = lab.study(["example:complete:2", "example:complete:4"], protocol="plain", tau=0.5)
    >>> [(row["verdict"], round(row["critical_delay"], 4)) for row in found.rows]
    [('converges', 0.7854), ('diverges', 0.3927)]
    >>> sweep = lab.study(family="complete", agents=[2, 4], protocol="plain")
    >>> [(row["agents"], round(row["median"], 4)) for row in sweep.medians]
    [(2, 0.7854), (4, 0.3927)]
    """
    executor = usable_executor(executor)
    Model(**model)
    cases, reading = (
        cases_for(protocol, epsilon, gains, model),
        ReadOptions(rows, table, weight, matrix, delay, two_way, delay_unit, latency),
    )
    plan = StudyPlan(
        None if tau is None else checked_delay(tau), cases.gain_columns, reading, largest_component, connect
    )
    given = [Given(label, partial(_opened, member)) for label, member in _labelled(networks)]
    design = Design(given, _sample(family, agents, degree, count, seed), cases)
    if not len(design):
        raise InputError("There is nothing to study: give networks, or a family.")
    design.check(plan)
    found: dict[int, Row] = {}

    def finished(index: int, row: Row) -> None:
        found[index] = row
        if on_row:
            on_row(index, row)

    run_jobs(plan.row, iter(design), len(design), finished, executor, progress)
    result = design.result([found[index] for index in range(len(design))])
    reasons = {row["reason"] for row in result.rows}
    if reasons - {"unreadable"} == {"missing setting"}:
        raise InputError(next(row["message"] for row in result.rows if row["reason"] == "missing setting"))
    return result


def _labelled(networks: Member | Iterable[Member] | Mapping[str, Member]) -> list[tuple[str, Member]]:
    if isinstance(networks, str) or not isinstance(networks, Iterable) or hasattr(networks, "adj"):
        networks = [networks]  # type: ignore[list-item]
    members: list[tuple[str, Member]] = []
    named = networks.items() if isinstance(networks, Mapping) else ((None, member) for member in networks)
    for place, (name, member) in enumerate(named, 1):
        if not isinstance(member, Network | Contents | str | os.PathLike):
            raise InputError(
                f"A study takes Networks, scenarios and file names, and number {place} is a {type(member).__name__}. "
                "Make a Network with Network.from_networkx, Network.from_matrix or Network.from_links."
            )
        own = f"network {place}" if isinstance(member, Network | Contents) else os.fspath(member)
        members.append((own if name is None else str(name), member))
    if sum(isinstance(member, str) and member == "-" for _, member in members) > 1:
        raise InputError("Standard input (-) can be read only once.")
    return members


def _sample(family: str | None, agents: object, degree: object, count: int | None, seed: int | None) -> Sample | None:
    sizes, degrees = as_list(agents, "The list of sizes"), as_list(degree, "The list of mean degrees")
    if family is not None:
        return Sample.checked(family, sizes, degrees, count, seed)
    if sizes or degrees or (count, seed) != (None, None):
        raise InputError(f"The agents, degree, count and seed describe a family. Name one: {', '.join(FAMILIES)}.")
    return None


def _opened(member: Member) -> Origin:
    if isinstance(member, Network):
        return Contents(member)
    if isinstance(member, Contents) or (isinstance(member, str) and member.startswith("example:")):
        return member
    try:
        return NetworkFile(read_file(member), "" if member == "-" else Path(member).name)
    except InputError as error:
        return InputError(str(error))
