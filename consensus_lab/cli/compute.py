"""Commands that compute: each parses its flags, calls the API, and words the result."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import consensus_lab as lab
from consensus_lab.cli.options import LIST_FORMS, Epsilon, Json, Out, Tau, parse_list
from consensus_lab.cli.output import Report, emit, fields_of, progress_bar
from consensus_lab.cli.source import reads_network
from core.words import justified, number

if TYPE_CHECKING:
    from core.contents import Contents

_ROWS_SHOWN = 11
_AGENTS_SHOWN = 6


@reads_network
def analyze(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    every: Annotated[bool, Option("--all-eigenvalues", help="Even for a large network, which is slow.")] = False,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Whether the agents reach the average, how fast, and how much delay they tolerate."""
    from core.explanation import explain, figures

    result = lab.analyze(contents.network, **_given(contents, epsilon=epsilon, tau=tau))
    names = "agents links epsilon tau verdict rightmost_root abscissa critical_delay error solver notes"
    with progress_bar("Solving"):
        eigenvalues = result.eigenvalues if every else result.deciding_eigenvalues
        fields: dict[str, Any] = fields_of(result, names) | {"eigenvalues": eigenvalues}
    if result.solver == "sparse":
        fields["notes"] += ("Only those are listed; --all-eigenvalues lists all.",)
    words, (root, limit) = explain(result), figures(result, most=6)
    summary = [
        ("", "", "Error"),
        ("Agents, links", f"{result.agents}, {result.links}", ""),
        ("Rightmost root", root, number(result.error.rightmost_root, 1) if result.error.rightmost_root else ""),
        ("Critical delay", limit, number(result.error.critical_delay, 1) if result.error.critical_delay else ""),
    ]
    emit(Report(fields, f"{words.headline} {words.detail}", summary), as_json, out)


@reads_network
def bounds(
    contents: "Contents",
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The gain at which stability is first lost, and a delay that is safe for small gains."""
    from core.bounds import guaranteed_delay_error

    network = contents.network
    with progress_bar("Scanning gains") as progress:
        result = lab.bounds(network, progress=progress)
    limit, delay = result.epsilon_limit, result.guaranteed_delay
    shown = None if delay is None or as_json else justified(delay, guaranteed_delay_error(network), 4)
    if delay is None:
        sentence = "This network has no bounds."
    else:
        gains = "no gain limit was found" if limit is None else f"stability is first lost at ε = {number(limit)}"
        sentence = f"Without delay, {gains}. A delay of {shown} s is safe for a small enough gain."
    summary = [("", ""), ("Gain limit", limit), ("Guaranteed delay", shown)]
    emit(Report(fields_of(result, "epsilon_limit guaranteed_delay notes"), sentence, summary), as_json, out)


@reads_network
def simulate(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: Annotated[str | None, Option("--x0", metavar="LIST", help="Initial states. Default: seeded random.")] = None,
    z0: Annotated[str | None, Option("--z0", metavar="LIST", help="Initial surpluses. Default: zero.")] = None,
    times: Annotated[str | None, Option(metavar="LIST", help=f"{LIST_FORMS}. Default: until it ends.")] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The states x(t) and surpluses z(t)."""
    from core.explanation import explain, goal_words
    from core.result_rows import trajectory_rows

    network = contents.network
    with progress_bar("Simulating"):
        given = _given(contents, epsilon=epsilon, tau=tau, x0=parse_list(x0, "--x0"), z0=parse_list(z0, "--z0"))
        result = lab.simulate(network, **given, times=parse_list(times, "--times"))
        fields = fields_of(result, "t x z average final_value settling_time peak notes") | {"names": network.names}
    sentence = explain(result.run.analysis, goal_words(result.run)).headline
    if result.settling_time is not None:
        sentence += f" From these states it settles in {number(result.settling_time)} s."
    shown = min(network.agents, _AGENTS_SHOWN)
    if shown < network.agents:
        sentence += f" These are the first {shown} agents; --out writes all."
    summary = [[number(v, 4) for v in (result.t[i], *result.x[i, :shown])] for i in _spread(len(result.t))]
    header = ["t", *(f"x {name}" for name in network.names[:shown])]
    emit(Report(fields, sentence, [header, *summary], trajectory_rows(result)), as_json, out)


@reads_network
def stability_map(
    contents: "Contents",
    epsilons: Annotated[str | None, Option(metavar="LIST", help=f"Gains: {LIST_FORMS}.")] = None,
    taus: Annotated[str | None, Option(metavar="LIST", help="Delays. Both default to the page's ranges.")] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The abscissa over gains and delays, and the critical delay at each gain."""
    from core.result_rows import map_rows

    network = contents.network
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
    report = Report(
        fields_of(result, "epsilons taus abscissa critical_delay undecided notes"),
        sentence,
        [("Gain", "Critical delay", "Lowest abscissa"), *summary],
        map_rows(result),
    )
    emit(report, as_json, out)


def _given(contents: "Contents", **flags: Any) -> dict[str, Any]:
    """A scenario supplies every setting that no flag gives."""
    return {name: getattr(contents, name) if value is None else value for name, value in flags.items()}


def _spread(count: int) -> list[int]:
    """Evenly spaced rows of a long table, the first and last included."""
    return sorted({round(step * (count - 1) / (_ROWS_SHOWN - 1)) for step in range(_ROWS_SHOWN)}) if count else []
