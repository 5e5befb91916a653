"""Exercises for a sheet: for each scenario a few questions, and their answers with the working."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from core.analysis.agreement import final_weights
from core.analysis.default_settings import suggested_settings
from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.rounding import significant
from core.base.wording import complex_number, number
from core.graph.examples import example
from core.graph.positions import at_editor_scale, automatic_layout
from core.integrators.budget import SHORT_EXACT_BUDGET
from core.model.model_settings import Model
from core.results.trials_text import final_text
from core.results.verdict_text import explain, root_and_delay_text
from core.scenario.inputs import Contents
from core.scenario.schema import Scenario, scenario_from_contents
from core.simulation.assessment import Assessment
from core.simulation.run import Run
from core.solvers.critical_delay.closed_form import delay_limits

MAX_EXERCISES = 24
MAX_AGENTS = 12

_DIGITS = 4
_RANDOM_DEGREE = 1.6
"""At the usual degree a graph this small is a bare ring, and a larger one too dense to work by hand."""
_SHARES_OF_THE_LIMIT = 0.5, 0.8, 1.2
"""Some of a family's exercises converge, and some do not."""


@dataclass(frozen=True)
class Part:
    """One question, with the sentences and the matrices that answer it."""

    question: str
    working: tuple[str, ...]
    matrices: tuple[tuple[str, FloatArray], ...] = ()


@dataclass(frozen=True)
class Exercise:
    scenario: Scenario
    parts: tuple[Part, ...]


def check_count(count: object) -> None:
    if not isinstance(count, Integral) or not 1 <= int(count) <= MAX_EXERCISES:
        raise InputError(f"A sheet may have 1 to {MAX_EXERCISES} exercises, not {count}.")


def family_scenarios(family: str, agents: int, count: int, seed: int, model: Model) -> Iterator[Scenario]:
    """Yield scenarios with round numbers. The seed fixes the graphs, the initial states and the delays."""
    check_count(count)
    _check_size(agents)
    degree = _RANDOM_DEGREE if family == "random" and agents > 2 else None
    for place in range(count):
        network, draw = example(family, agents, seed + place, degree), np.random.default_rng([seed, place])
        places = automatic_layout(network) if network.positions is None else network.positions
        network = replace(network, positions=at_editor_scale(places))
        settings = replace(suggested_settings(network, model), model=model)
        tau = settings.tau
        if limit := Analysis(network, settings).critical_delay:
            tau = significant(limit * float(draw.choice(_SHARES_OF_THE_LIMIT)), 2)
        states = draw.permutation(max(10, agents))[:agents].astype(float)
        yield scenario_from_contents(Contents(network, settings.epsilon, tau, states, np.zeros(agents), model=model))


def exercise_for(scenario: Scenario) -> Exercise:
    """Return the questions that suit the scenario's model, with their answers."""
    _check_size(len(scenario.agents))
    analysis = Analysis(scenario.network(), scenario.settings())
    run = Run(analysis, *scenario.initial_states(), SHORT_EXACT_BUDGET, scenario.starts())
    first, *more = (_limit_by_eigenvalues if run.analysis.has_branches else _limit_by_search)(run.analysis)
    first = replace(first, question=_scope(run.analysis) + first.question)
    return Exercise(scenario, (_laplacians(run.analysis), first, *more, _outcome(run)))


def _scope(analysis: Analysis) -> str:
    """Say which system the roots and τc are asked for, if it is not simply the given one."""
    taken = ["the network after the last event"] * (analysis.network.links < analysis.links)
    taken += [analysis.roots_are_of] * bool(analysis.roots_are_of)
    return f"For the roots and τc, take {' and '.join(taken)}. " if taken else ""


def _check_size(agents: object) -> None:
    if not isinstance(agents, Integral) or not 2 <= int(agents) <= MAX_AGENTS:
        raise InputError(f"An exercise needs 2 to {MAX_AGENTS} agents, so that its matrices fit a page, not {agents}.")


def _laplacians(analysis: Analysis) -> Part:
    network = analysis.first_network
    rule = (
        "With Aᵢⱼ the weight of the link j → i, L_in = diag(row sums of A) − A and L_out = diag(column sums of A) − A."
    )
    balance = f"The two {'are equal, so it is' if network.balanced else 'differ, so it is not'} balanced."
    matrices = ("L_in", network.in_laplacian()), ("L_out", network.out_laplacian())
    return Part("Write down the Laplacians L_in and L_out. Is the network balanced?", (rule, balance), matrices)


def _limit_by_eigenvalues(analysis: Analysis) -> tuple[Part, Part]:
    values = np.array([each for each in map(_unsplit, analysis.eigenvalues.tolist()) if each.imag >= 0])
    listed = ", ".join(map(_complex, values.tolist()))
    spectrum = Part(
        "Form the system matrix M, and find its eigenvalues. You may use a computer.",
        (f"Besides the zeros that belong to the agreement, they are {listed}.",),
    )
    question = "Which eigenvalue sets the critical delay τc, and what is τc?"
    if not analysis.has_modes:
        return spectrum, Part(question, (f"There is none. {explain(Assessment(analysis)).headline}",))
    if analysis.critical_delay is None:
        reason = f"The eigenvalue {_complex(values[0])} is not left of the imaginary axis"
        return spectrum, Part(question, (f"{reason} by a safe amount, or the lag alone is too long. There is no τc.",))
    deciding = complex(values[delay_limits(values).argmin()])
    angle, size = (number(each, _DIGITS) for each in (math.atan2(deciding.imag, deciding.real), abs(deciding)))
    lag = f" − {number(analysis.model.lag, _DIGITS)}" * bool(analysis.model.lag)
    formula, factor = f"({angle} − π/2) / {size}{lag}", float(analysis.root_solver.system.factors[0])
    formula = formula if factor == 1 else f"({formula}) / {number(factor, _DIGITS)}"
    return spectrum, Part(
        question,
        (
            "The mode of an eigenvalue λ is stable while the delay is below (|arg λ| − π/2) / |λ|.",
            f"That is least for λ = {_complex(deciding)}, so τc = {formula} = "
            f"{number(analysis.critical_delay, _DIGITS)} s.",
        ),
    )


def _limit_by_search(analysis: Analysis) -> tuple[Part]:
    root, limit = root_and_delay_text(analysis, most=_DIGITS)
    method = "With sampling or several delays, the roots need a numerical method."
    found = f"The rightmost root is {root}, and the critical delay is {limit or 'none'}."
    question = "Find the rightmost characteristic root and the critical delay τc numerically."
    return (Part(question, (method, found) if root else (explain(Assessment(analysis)).headline,)),)


def _outcome(run: Run) -> Part:
    analysis, assessment = run.analysis, Assessment.of(run)
    working = [explain(assessment).headline]
    if (limit := analysis.critical_delay) and analysis.has_branches and not analysis.roots_are_of:
        side = "below" if analysis.tau < limit else "not below"
        working.insert(0, f"τ = {number(analysis.tau, _DIGITS)} s is {side} τc = {number(limit, _DIGITS)} s.")
    if trials := assessment.random_trials:
        working += [f"The final value is {final_text(trials)}."] * assessment.converges
    elif run.final_value is not None:
        working.append(f"{_why_that_value(run)} {number(run.final_value, _DIGITS)}.")
    return Part("At this delay, do the agents agree? If so, on which value?", tuple(working))


def _why_that_value(run: Run) -> str:
    """Return the working for the final value, as a sentence that the value ends."""
    analysis = run.analysis
    if analysis.drifts or run.has_shifts or not analysis.model.delays_own_state:
        return "The final value is"
    if analysis.model.equations.is_papers:
        sums = " + ".join(number(float(each.sum()), 6) for each in (run.x0, run.z0))
        return f"Σx + Σz is conserved and z decays to 0, so each agent ends at ({sums}) / {analysis.agents} ="
    if len(run.initial) == 1:
        weights = ", ".join(number(each, _DIGITS) for each in final_weights(analysis.root_solver, analysis.tau)[0])
        return f"The left null vector of M, scaled, is w = ({weights}). Each agent ends at w·x(0) ="
    return "The final value is"


def _unsplit(value: complex) -> complex:
    """Round-off splits a repeated eigenvalue, and would show as a tiny imaginary part."""
    return value if abs(value.imag) > 1e-4 * abs(value) else complex(value.real)


def _complex(value: complex) -> str:
    return complex_number(value, (None, None), _DIGITS)
