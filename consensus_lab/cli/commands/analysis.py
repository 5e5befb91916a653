"""The commands `analyze`, `bounds`, `simulate` and `map`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import consensus_lab as lab
from consensus_lab.cli.cluster import Scheduler, executor_at
from consensus_lab.cli.flags.common import (
    LIST_FORMS,
    Epsilon,
    Json,
    Out,
    Starts,
    States,
    Surpluses,
    Tau,
    initial_keywords,
    parse_list,
)
from consensus_lab.cli.flags.model import keywords, takes_model, takes_steady_model
from consensus_lab.cli.flags.network import reads_network
from consensus_lab.cli.output import Report, emit, fields_of, progress_bar
from core.base.wording import number, reliable_digits

if TYPE_CHECKING:
    from core.scenario.inputs import Contents


@reads_network
@takes_model
def analyze(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    every: Annotated[
        bool, Option("--all-eigenvalues", help="List all eigenvalues, even for a large network. This is slow.")
    ] = False,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Whether the agents reach the average, how fast, and how much delay they tolerate."""
    from core.results.verdict_text import explain, verdict_so_far
    from core.simulation.assessment import Assessment
    from core.simulation.run import Run

    result = lab.analyze(contents.network, **keywords(contents, epsilon=epsilon, tau=tau, z0=None))
    assessment = (
        Assessment(result)
        if contents.x0 is None
        else Assessment.of(Run(result, contents.x0, contents.z0, start=contents.start))
    )
    names = "agents links epsilon tau verdict simulated_time rightmost_root abscissa critical_delay delay_margin error"
    names += " safe_varying_delay agreement solver model assumptions notes"
    result = assessment.analysis if result.is_lossy else result
    with progress_bar("Solving") as progress:
        result.run_trials(progress)
        so_far = verdict_so_far(result)
    with progress_bar("Searching", so_far) as progress:
        result.search(progress)
        eigenvalues = result.eigenvalues if every else result.deciding_eigenvalues
        fields: dict[str, Any] = fields_of(result, names) | {"eigenvalues": eigenvalues}
    if result.solver == "sparse":
        fields["notes"] += ("Only those eigenvalues are listed. Use --all-eigenvalues to list all.",)
    if as_json:  # JSON omits the sentence, which can need a simulation.
        return emit(Report(fields, "", result), as_json, out)
    words = explain(assessment)
    sentence = " ".join(filter(None, [words.headline, words.detail, words.assumes]))
    return emit(Report(fields, sentence, result.table()), as_json, out)


@reads_network
@takes_steady_model
def bounds(
    contents: "Contents",
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The gain at which stability is first lost, and a delay that is safe for small gains."""
    from core.analysis.bounds import guaranteed_delay_error
    from core.model.system import effective_network
    from core.results.tables import bounds_table

    network = contents.network
    with progress_bar("Scanning gains") as progress:
        result = lab.bounds(network, progress=progress, **_steady(contents))
    limit, delay = result.epsilon_limit, result.guaranteed_delay
    shown, sentence = None, "No bound was found for this network and model."
    if delay is not None or limit is not None:
        gains = "no gain limit was found" if limit is None else f"stability is first lost at ε = {number(limit)}"
        sentence = f"Without delay, {gains}."
    if delay is not None and (out or not as_json):
        shown = reliable_digits(delay, guaranteed_delay_error(effective_network(network, contents.model)), 4)
        sentence += f" A delay of {shown} s is safe for a small enough gain."
    fields = fields_of(result, "epsilon_limit guaranteed_delay notes")
    emit(Report(fields, sentence, bounds_table(result, shown)), as_json, out)


@reads_network
@takes_model
def simulate(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: States = None,
    z0: Surpluses = None,
    start: Starts = None,
    times: Annotated[
        str | None, Option(metavar="LIST", help=f"Times: {LIST_FORMS}. Default: long enough to show the outcome.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The states x(t), and the other variables such as the surpluses z(t)."""
    from core.results.rows import trajectory_rows
    from core.results.tables import BRIEF_AGENTS
    from core.results.verdict_text import explain
    from core.simulation.assessment import Assessment
    from core.simulation.run import run_of

    network = contents.network
    with progress_bar("Simulating"):
        given = keywords(contents, epsilon=epsilon, tau=tau) | initial_keywords(contents, x0, z0, start)
        result = lab.simulate(network, **given, times=parse_list(times, "--times"))
        names = "t x z q average final_value settling_time peak verdict simulated_time held in_flight assumptions notes"
        fields = fields_of(result, names) | {"names": network.names, "variables": result.variables}
    words = explain(Assessment.of(run_of(result)))
    sentence = " ".join(filter(None, [words.headline, words.assumes]))
    if result.settling_time is not None:
        sentence += f" From these states it settles in {number(result.settling_time)} s."
    if network.agents > BRIEF_AGENTS:
        sentence += f" These are the first {BRIEF_AGENTS} agents; --out writes all."
    emit(Report(fields, sentence, result, trajectory_rows(result)), as_json, out)


@reads_network
@takes_steady_model
def stability_map(
    contents: "Contents",
    epsilons: Annotated[str | None, Option(metavar="LIST", help=f"Gains: {LIST_FORMS}.")] = None,
    taus: Annotated[
        str | None, Option(metavar="LIST", help="Delays. Both lists default to the dashboard's ranges.")
    ] = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The abscissa over gains and delays, and the critical delay at each gain."""
    from core.results.plot_text import undecided_cells
    from core.results.rows import map_rows

    network = contents.network
    gains, delays = parse_list(epsilons, "--epsilons"), parse_list(taus, "--taus")
    with executor_at(scheduler) as executor, progress_bar("Mapping") as progress:
        result = lab.stability_map(
            network, epsilons=gains, taus=delays, executor=executor, progress=progress, **_steady(contents)
        )
    sentence = f"{result.converges.sum():,} of {result.abscissa.size:,} settings converge."
    sentence = f"{sentence} {undecided_cells(result)}".strip()
    if result.fastest_cell:
        row, column = result.fastest_cell
        gain = f"ε = {number(result.epsilons[column])}, " * contents.model.has_gain
        sentence += (
            f" The fastest is {gain}τ = {number(result.taus[row])},"
            f" with abscissa {number(result.abscissa[row, column])}."
        )
    fields = fields_of(result, "epsilons taus abscissa critical_delay safe_varying_delay undecided notes")
    emit(Report(fields, sentence, result, map_rows(result)), as_json, out)


def _steady(contents: "Contents") -> dict[str, Any]:
    return contents.model.steady().stored()
