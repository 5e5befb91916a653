"""The design commands: `optimize`, `advise`, `failures` and `check`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import consensus_lab as lab
from consensus_lab.cli.flags.common import Count, Epsilon, Json, Out, Starts, States, Surpluses, Tau, initial_keywords
from consensus_lab.cli.flags.model import keywords, takes_model
from consensus_lab.cli.flags.network import reads_network
from consensus_lab.cli.flags.requirements import Accuracy, Margin, Peak, SettlingTime
from consensus_lab.cli.output import Report, emit, fields_of, progress_bar
from core.base.limits import DEFAULT_TRIALS

if TYPE_CHECKING:
    from core.scenario.inputs import Contents

NO_GO = 3
"""The exit status of a check that fails. Python ends with 1 on a crash, and bad input gives 2."""


@reads_network
@takes_model
def optimize(
    contents: "Contents",
    epsilon: Annotated[str | None, Option("--epsilon", metavar="E", help="Fix the gain at this value.")] = None,
    tau: Annotated[
        str | None, Option("--tau", metavar="T", help="Fix the delay at this value. Measured delays are always fixed.")
    ] = None,
    free_coupling: Annotated[bool, Option("--free-coupling", help="Optimize the coupling K too.")] = False,
    free_gains: Annotated[
        list[str] | None, Option("--free-gain", metavar="NAME", help="Optimize this gain of the protocol too.")
    ] = None,
    margin: Margin = None,
    allow_windows: Annotated[
        bool, Option("--allow-windows", help="Accept an optimum at which some shorter delays diverge.")
    ] = False,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The gain and delay that converge fastest. Give --epsilon or --tau to keep that one fixed."""
    from core.tuning.summaries import optimum_text

    given: dict[str, Any] = {"epsilon": epsilon, "tau": tau, "margin": margin or 0} | contents.model.stored()
    given["free_gains"] = free_gains or ()
    with progress_bar("Searching") as progress:
        result = lab.optimize(
            contents.network, free_coupling=free_coupling, allow_windows=allow_windows, progress=progress, **given
        )
    fields = fields_of(result, "epsilon tau coupling gains abscissa verdict reason notes")
    emit(Report(fields, " ".join(filter(None, optimum_text(result))), result), as_json, out)


@reads_network
@takes_model
def advise(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Annotated[str | None, Option("--tau", metavar="T", help="The delay τ. Default: measured, or 0.")] = None,
    goal: Annotated[
        str, Option(metavar="margin|speed", help="Aim for the longest critical delay, or the fastest convergence.")
    ] = "margin",
    exhaustive: Annotated[
        bool, Option("--exhaustive", help="Evaluate every change, even with more than 30 agents.")
    ] = False,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The best single links to add or remove."""
    from core.tuning.summaries import advice_text

    given: dict[str, Any] = keywords(contents, epsilon=epsilon, tau=tau) | {"goal": goal}
    with progress_bar("Trying changes") as progress:
        result = lab.advise(contents.network, exhaustive=exhaustive, progress=progress, **given)
        sentence = advice_text(result)
    changes = [fields_of(change, "action source target critical_delay abscissa delay") for change in result.changes]
    rows = [list(change.values()) for change in changes]
    sheet = [("action", "source", "target", "critical_delay", "abscissa", "delay"), *rows]
    fields = {"changes": changes} | fields_of(result, "goal screened notes")
    emit(Report(fields, sentence, result, sheet), as_json, out)


@reads_network
@takes_model
def failures(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: States = None,
    z0: Surpluses = None,
    start: Starts = None,
    outage: Annotated[str, Option(metavar="T", help="With packets: for how long each agent is silent.")] = "2s",
    outage_start: Annotated[str, Option(metavar="T", help="When that silence starts.")] = "0.2s",
    count: Count = DEFAULT_TRIALS,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The effect of losing each link and each agent, worst first. With packets, also that of a passing outage."""
    from core.tuning.summaries import failures_text

    given = keywords(contents, epsilon=epsilon, tau=tau) | initial_keywords(contents, x0, z0, start)
    given |= {"outage": outage, "outage_start": outage_start, "count": count}
    with progress_bar("Trying losses") as progress:
        result = lab.failures(contents.network, progress=progress, **given)
    outages = [fields_of(each, "agent verdict final_value error") for each in result.outages]
    links = [fields_of(loss, "source target verdict abscissa critical_delay") for loss in result.links]
    agents = [fields_of(loss, "agent verdict abscissa critical_delay") for loss in result.agents]
    columns = ["source", "target", "agent", "verdict", "abscissa", "critical_delay", *["outage_error"] * bool(outages)]
    errors = {each.agent: each.error for each in result.outages}
    rows = links + [loss | {"outage_error": errors.get(loss["agent"])} for loss in agents]
    sheet = [columns, *([loss.get(column) for column in columns] for loss in rows)]
    fields = {
        "links": links,
        "agents": agents,
        "outages": outages,
        "verdict": result.present.verdict,
        "notes": result.notes,
    }
    emit(Report(fields, failures_text(result), result, sheet), as_json, out)


@reads_network
@takes_model
def check(
    contents: "Contents",
    epsilon: Epsilon = None,
    tau: Tau = None,
    margin: Margin = None,
    settling_time: SettlingTime = None,
    accuracy: Accuracy = None,
    peak: Peak = None,
    x0: States = None,
    z0: Surpluses = None,
    start: Starts = None,
    count: Count = DEFAULT_TRIALS,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Go or no-go against a delay margin, a settling time, an accuracy and a peak. Anything but go exits with 3."""
    given = keywords(contents, epsilon=epsilon, tau=tau) | initial_keywords(contents, x0, z0, start)
    given |= {"margin": margin, "settling_time": settling_time, "accuracy": accuracy, "peak": peak, "count": count}
    with progress_bar("Checking") as progress:
        result = lab.check(contents.network, progress=progress, **given)
    names = "passed decision failed undecided verdict simulated_time delay_margin settling_time final_value accuracy"
    fields = fields_of(result, f"{names} peak caveats notes")
    if result.trials:
        fields["trials"] = fields_of(result.trials, "count converged converged_interval")
    sentence = f"{result.headline} {result.detail}".strip()
    emit(Report(fields, sentence, result), as_json, out)
    if not result.passed:
        raise Exit(NO_GO)
