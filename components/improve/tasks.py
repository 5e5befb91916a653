"""Its results, ready to show: words, a table, and what to mark on the map and on the graph."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

from components.figures.palette import PALETTES, Theme
from components.figures.parts import Json
from components.figures.stability_map import optimum_mark
from components.slices import sliced
from components.subject import Setup
from components.surveying import SettingRequest
from core.analysis import Analysis
from core.progress import Progress
from core.settings import SYMBOLS, checked_positive
from core.simulation.effort import Effort
from core.simulation.run import Run
from core.tuning.advice import Goal, advise, as_it_is, gain_words
from core.tuning.failures import AgentLoss, Failures, LinkLoss, failures, slowdown
from core.tuning.margin import checked_margin
from core.tuning.optimum import optimize
from core.tuning.requirements import check
from core.tuning.words import advice_words, failures_words, loss_words, optimum_words
from core.words import number

_CHANGES_SHOWN = 10
_LOSSES_SHOWN = 50
_SLIGHT = 0.1
_DEEPEST = 0.8
_EFFORT = Effort(stepping=1.0, dense=3.0)


class ImproveRequest(SettingRequest):
    task: Literal["optimize", "advise", "failures", "check"]
    theme: Theme = "light"
    free: Literal["gain", "tau", "both"] = "gain"
    coupling: bool = False
    margin: float | None = None
    goal: Goal = "margin"
    lost: Literal["links", "agents"] = "links"
    required: float | None = None
    """The delay margin that a check asks for."""
    settling: float | None = None


def improve(request: ImproveRequest) -> Json:
    setup = request.setup()
    result, done = sliced(lambda progress: _TASKS[request.task](request, setup, progress))
    return {"done": done, "token": setup.token} | (result or {})


def _optimum(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    settings = request.settings()
    gain = "epsilon" if settings.model.has_gain else "coupling"
    free = [gain] * (request.free != "tau") + ["tau"] * (request.free != "gain") + ["coupling"] * request.coupling
    found = optimize(setup.network, settings, free, checked_margin(request.margin or 0), progress)
    headline, detail = optimum_words(found)
    if found.analysis is None or found.abscissa is None:
        return {"tone": "warning", "headline": headline, "detail": ""}
    best, now = found.analysis.settings, Analysis(setup.network, settings, quick=True)
    if best == settings:
        detail += " These are the present settings."
    elif now.verdict == "converges" and now.abscissa:
        ratio = found.abscissa / now.abscissa
        detail += f" That is {number(ratio)} times the present speed{', to keep the margin' * (ratio < 0.999)}."
    on_this_map = gain == "coupling" or best.model.coupling == settings.model.coupling
    rows = [
        [SYMBOLS[name], *(number(each.value_of(name), 6) for each in (settings, best))] for name in dict.fromkeys(free)
    ]
    rows.append(["Abscissa", _figure(now.abscissa), _figure(found.abscissa)])
    return {
        "columns": ["", "Now", "Fastest"],
        "rows": [{"cells": cells} for cells in rows],
        "tone": "good",
        "headline": headline,
        "detail": " ".join([detail, *found.notes]),
        "apply": None if best == settings else {name: best.value_of(name) for name in free},
        "marks": {"map": [optimum_mark(best.value_of(gain), best.tau, PALETTES[request.theme])]} if on_this_map else {},
    }


def _advice(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    network = setup.network
    advice = advise(network, request.settings(), request.goal, progress)
    before, rows = as_it_is(advice), []
    for change in advice.changes[:_CHANGES_SHOWN]:
        link = [network.names.index(name) for name in (change.source, change.target)]
        limit = _seconds(change.critical_delay, change.stable_up_to)
        cells = [f"{change.action.capitalize()} {change.source} → {change.target}", limit, _figure(change.abscissa)]
        rows.append({"cells": [*cells, gain_words(change, before, request.goal)], change.action: link, "link": link})
    hint = "Point at a row to see it; click to apply it." * bool(rows)
    return {
        "headline": advice_words(advice),
        "detail": " ".join([hint, *advice.notes]),
        "columns": ["Change", "τc", "Abscissa", "Effect"],
        "rows": rows,
    }


def _failures(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    found = failures(setup.network, request.settings(), progress, searches=False)
    places = {name: place for place, name in enumerate(setup.network.names)}
    losses: Sequence[LinkLoss | AgentLoss] = found.links if request.lost == "links" else found.agents
    closed, rows, harms = found.present.has_one_delay, [], []
    for loss, harm in zip(losses, _harms(losses, found), strict=True):
        if isinstance(loss, LinkLoss):
            name, place = f"{loss.source} → {loss.target}", {"link": [places[loss.source], places[loss.target]]}
        else:
            name, place = f"Agent {loss.agent}", {"agent": [places[loss.agent]]}
        cells = [name, *[_seconds(loss.critical_delay)] * closed, _figure(loss.abscissa), loss_words(loss, found)]
        rows.append({"cells": cells, "tone": "" if loss.verdict == "converges" else "bad"} | place)
        harms.append(place | {"harm": harm})
    more = f" These are the worst {_LOSSES_SHOWN} of {len(rows):,}." * (len(rows) > _LOSSES_SHOWN)
    return {
        "headline": failures_words(found),
        "detail": " ".join([f"Orange is worse; dashed is fatal.{more}", *found.notes]),
        "columns": ["Lost", *["τc"] * closed, "Abscissa", "Effect"],
        "rows": rows[:_LOSSES_SHOWN],
        "harms": harms,
    }


def _check(request: ImproveRequest, setup: Setup, progress: Progress) -> Json:
    margin = None if request.required is None else checked_margin(request.required)
    time = None if request.settling is None else checked_positive(request.settling, "The required settling time")
    found = check(Run(Analysis(setup.network, request.settings()), setup.x0, setup.z0, _EFFORT), margin, time, progress)
    rows = [
        {"cells": ["Pass" if each.passed else "Fail", each.words], "tone": "good" if each.passed else "bad"}
        for each in found.requirements
    ]
    return {
        "tone": "good" if found else "bad",
        "headline": found.headline,
        "detail": " ".join(found.notes),
        "rows": rows,
    }


def _harms(losses: Sequence[LinkLoss | AgentLoss], found: Failures) -> list[float]:
    """Shades for the graph. The worst loss that is survived stands out unless it is slight, and 1 is for the fatal."""
    slower = [max(slowdown(loss, found.present) or 0, 0) if loss.verdict == "converges" else None for loss in losses]
    worst = max([_SLIGHT, *filter(None, slower)])
    return [1.0 if share is None else _DEEPEST * share / worst for share in slower]


def _figure(value: float | None) -> str:
    return "–" if value is None else number(value)


def _seconds(limit: float | None, searched: float = 0) -> str:
    if limit is None and searched:
        return "no limit" if math.isinf(searched) else f"over {number(searched, 2)} s"
    return "–" if limit is None else f"{number(limit, 4)} s"


_TASKS: dict[str, Callable[[ImproveRequest, Setup, Progress], Json]] = {
    "optimize": _optimum,
    "advise": _advice,
    "failures": _failures,
    "check": _check,
}
