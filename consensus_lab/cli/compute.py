"""Commands that compute: each parses its flags, calls the API, and words the result."""

from itertools import chain
from typing import Annotated

from typer import Option

import consensus_lab as lab
from consensus_lab.cli.options import (
    LIST_FORMS,
    Epsilon,
    Json,
    Out,
    RowsFlag,
    Source,
    TableFlag,
    Tau,
    WeightFlag,
    parse_list,
)
from consensus_lab.cli.output import Report, check_destination, emit, fields_of, progress_bar
from core.words import number

_ROWS_SHOWN = 11
_AGENTS_SHOWN = 6


def analyze(
    source: Source,
    epsilon: Epsilon = None,
    tau: Tau = None,
    as_json: Json = False,
    out: Out = None,
    rows: RowsFlag = "send",
    table: TableFlag = None,
    weight: WeightFlag = None,
) -> None:
    """Whether the agents reach the average, how fast, and how much delay they tolerate."""
    from core.explanation import explain
    from core.settings import checked_delay, checked_gain

    check_destination(out)
    network = lab.load_network(source, rows=rows, table=table, weight=weight)
    result = lab.analyze(network, epsilon=checked_gain(epsilon), tau=checked_delay(tau))
    names = "agents links epsilon tau verdict rightmost_root abscissa critical_delay eigenvalues error notes"
    with progress_bar("Solving"):
        fields = fields_of(result, names)
    words = explain(result)
    summary = [
        ("", ""),
        ("Agents, links", f"{result.agents}, {result.links}"),
        ("Rightmost root", result.rightmost_root),
        ("Critical delay", result.critical_delay),
    ]
    emit(Report(fields, f"{words.headline} {words.detail}", summary), as_json, out)


def bounds(
    source: Source,
    as_json: Json = False,
    out: Out = None,
    rows: RowsFlag = "send",
    table: TableFlag = None,
    weight: WeightFlag = None,
) -> None:
    """The gain at which stability is first lost, and a delay that is safe for small gains."""
    check_destination(out)
    network = lab.load_network(source, rows=rows, table=table, weight=weight)
    with progress_bar("Scanning gains") as progress:
        result = lab.bounds(network, progress=progress)
    limit, delay = result.epsilon_limit, result.guaranteed_delay
    if delay is None:
        sentence = "This network has no bounds."
    else:
        gains = "no gain limit was found" if limit is None else f"stability is first lost at ε = {number(limit)}"
        sentence = f"Without delay, {gains}. A delay of {number(delay)} s is safe for a small enough gain."
    summary = [("", ""), ("Gain limit", limit), ("Guaranteed delay", delay)]
    emit(Report(fields_of(result, "epsilon_limit guaranteed_delay notes"), sentence, summary), as_json, out)


def simulate(
    source: Source,
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: Annotated[str | None, Option("--x0", metavar="LIST", help="Initial states. Default: seeded random.")] = None,
    z0: Annotated[str | None, Option("--z0", metavar="LIST", help="Initial surpluses. Default: zero.")] = None,
    times: Annotated[str | None, Option(metavar="LIST", help=f"{LIST_FORMS}. Default: until it ends.")] = None,
    as_json: Json = False,
    out: Out = None,
    rows: RowsFlag = "send",
    table: TableFlag = None,
    weight: WeightFlag = None,
) -> None:
    """The states x(t) and surpluses z(t)."""
    from core.explanation import explain, goal_words
    from core.settings import checked_delay, checked_gain

    check_destination(out)
    network = lab.load_network(source, rows=rows, table=table, weight=weight)
    with progress_bar("Simulating"):
        result = lab.simulate(
            network,
            epsilon=checked_gain(epsilon),
            tau=checked_delay(tau),
            x0=parse_list(x0, "--x0"),
            z0=parse_list(z0, "--z0"),
            times=parse_list(times, "--times"),
        )
        fields = fields_of(result, "t x z average final_value settling_time peak notes") | {"names": network.names}
    sentence = explain(result.run.analysis, goal_words(result.average, result.run.target)).headline
    if result.settling_time is not None:
        sentence += f" From these states it settles in {number(result.settling_time)} s."
    header = ["t", *(f"{part} {name}" for part in "xz" for name in network.names)]
    shown = min(network.agents, _AGENTS_SHOWN)
    if shown < network.agents:
        sentence += f" These are the first {shown} agents; --out writes all."
    summary = [[number(v, 4) for v in (result.t[i], *result.x[i, :shown])] for i in _spread(len(result.t))]
    sheet = chain([header], ([t, *x, *z] for t, x, z in zip(result.t, result.x, result.z, strict=True)))
    emit(Report(fields, sentence, [header[: shown + 1], *summary], sheet), as_json, out)


def stability_map(
    source: Source,
    epsilons: Annotated[str | None, Option(metavar="LIST", help=f"Gains: {LIST_FORMS}.")] = None,
    taus: Annotated[str | None, Option(metavar="LIST", help="Delays. Both default to the page's ranges.")] = None,
    as_json: Json = False,
    out: Out = None,
    rows: RowsFlag = "send",
    table: TableFlag = None,
    weight: WeightFlag = None,
) -> None:
    """The abscissa over gains and delays, and the critical delay at each gain."""
    check_destination(out)
    network = lab.load_network(source, rows=rows, table=table, weight=weight)
    gains, delays = parse_list(epsilons, "--epsilons"), parse_list(taus, "--taus")
    with progress_bar("Mapping") as progress:
        result = lab.stability_map(network, epsilons=gains, taus=delays, progress=progress)
    stable = (result.abscissa < 0) & ~result.undecided
    sentence = f"{stable.sum():,} of {stable.size:,} settings converge."
    if stable.any():
        row, column = divmod(int(result.abscissa.argmin()), len(result.epsilons))
        sentence += (
            f" The fastest is ε = {number(result.epsilons[column])}, τ = {number(result.taus[row])},"
            f" with abscissa {number(result.abscissa[row, column])}."
        )
    summary = [
        (result.epsilons[i], result.critical_delay[i], result.abscissa[:, i].min())
        for i in _spread(len(result.epsilons))
    ]
    cells = (
        (gain, delay, abscissa, limit)
        for delay, values in zip(result.taus, result.abscissa, strict=True)
        for gain, abscissa, limit in zip(result.epsilons, values, result.critical_delay, strict=True)
    )
    report = Report(
        fields_of(result, "epsilons taus abscissa critical_delay undecided notes"),
        sentence,
        [("Gain", "Critical delay", "Lowest abscissa"), *summary],
        chain([("epsilon", "tau", "abscissa", "critical_delay")], cells),
    )
    emit(report, as_json, out)


def _spread(count: int) -> list[int]:
    """Evenly spaced rows of a long table, the first and last included."""
    return sorted({round(step * (count - 1) / (_ROWS_SHOWN - 1)) for step in range(_ROWS_SHOWN)}) if count else []
