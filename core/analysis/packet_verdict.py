"""The verdict over links that lose packets or whose latency is not steady. It rests on trials."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.analysis.agreement import can_agree, can_move
from core.analysis.any_variation import swing_of
from core.analysis.outcome import OUT_OF_VIEW, Outcome
from core.analysis.trials.batch import AGREED, Plan
from core.analysis.trials.result import Trials
from core.analysis.trials.running import known_trials, run_trials
from core.base.arrays import FloatArray
from core.graph.network import Network
from core.integrators.deviation import Deviation
from core.integrators.packets.behaviours import Links
from core.model.initial_states import initial_values, stacked
from core.model.model_settings import Model
from core.model.settings import Settings
from core.model.timeline import lasting_network, stays_silent
from core.solvers.select import solver_for
from core.solvers.zero_roots.counting import obstacle

_OTHER_STARTS = 3
_QUICK_RUNS = 20
_QUICK_TICKS = 3000
_QUICK_PACKETS = 4_000_000


def needs_trials(network: Network, model: Model) -> bool:
    """Whether the links stay imperfect for ever. After an outage that passes, the roots decide again."""
    is_unsteady = model.is_random or model.replay or (model.has_swing and model.packet_features)
    return bool(is_unsteady or stays_silent(network, model.events))


def plan_for(network: Network, settings: Settings, initial: Mapping[str, FloatArray] | None = None) -> Plan:
    """Return the plan of the trials from these initial values, or from the default ones."""
    model, protocol, tau = settings.model, settings.model.equations, settings.tau
    initial = initial or initial_values(protocol, network.names, None, None, None)
    lasting = lasting_network(network, model.events)
    solver = solver_for(lasting, settings.epsilon, model)
    links, states = Links(network, settings, swing_of(solver, tau, model)), initial[protocol.variables[0]]
    deviation = Deviation(protocol, initial, float(states.mean() if np.ptp(states) else states[0]))
    others = np.abs(stacked(initial, protocol.layers[1:])).max(initial=0)
    shifts = sum(np.abs(change.shifts).sum() for _, change in links.changes)
    scale = float(np.ptp(states) + others + shifts) or float(np.abs(deviation.start).max()) * (not protocol.divides)
    lateness = solver.lateness(tau)
    if obstacle(protocol, lateness) or not can_agree(lasting, model, lateness):
        return Plan(links, deviation, scale, None, can_move=False)
    roots = solver.modes(tau).roots
    abscissa = float(roots.real.max()) if roots.size else None
    return Plan(
        links, deviation, scale, abscissa, solver.zero_count(tau) > 1 and can_move(solver, tau, abscissa or 1.0)
    )


def other_plans(network: Network, settings: Settings) -> Iterator[Plan]:
    """Yield the plans of a few more runs, each from random initial states of its own."""
    for states in np.random.default_rng(1).normal(size=(_OTHER_STARTS, network.agents)):
        yield plan_for(network, settings, initial_values(settings.model.equations, network.names, states, None, None))


def quick_trials(plan: Plan, count: int, ticks: int = _QUICK_TICKS) -> Trials:
    """Return the whole trials if they are known, and otherwise a few short ones, which take a fraction of a second."""
    links = max(plan.links.network.links, 1)
    runs = min(count, max(_QUICK_RUNS * 100 // max(links, 100), 1))
    short = replace(plan, most_ticks=min(ticks, _QUICK_PACKETS // (links * runs)))
    return known_trials(plan, count) or run_trials(short, runs)


def outcome_of(trials: Trials, plan: Plan) -> Outcome:
    """Sum up the trials in the terms of a simulation. The rate is that of the slowest run, after the last event."""
    spread = (trials.high - trials.low) / (trials.scale or 1)
    escape = next(iter(trials.t[spread > OUT_OF_VIEW].tolist()), None)
    peak, last_event = float(np.nan_to_num(spread).max()), plan.last_event * plan.links.period
    rate = 0.0
    if trials.verdict == "converges":
        rate = math.log(AGREED) / (trials.time - last_event)
    elif trials.verdict == "diverges":
        rate = math.log(max(peak, OUT_OF_VIEW)) / trials.time
    is_final = trials.verdict != "undecided"
    return Outcome(trials.verdict, trials.time, rate, peak, escape, is_final=is_final, trials=trials)
