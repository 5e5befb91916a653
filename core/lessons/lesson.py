"""Evaluates a lesson: builds each step's scenario, fills the numbers into its texts, and judges its conditions."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import get_args

from core.base.errors import InputError
from core.base.progress import Progress, silent
from core.lessons.errors import in_step, suggestion, within
from core.lessons.files import read_record
from core.lessons.formulas import Scope
from core.lessons.markdown import rendered
from core.lessons.quantities import Case
from core.lessons.schema import Change, Condition, Control, LessonRecord, StepRecord
from core.lessons.step_scenario import changed
from core.lessons.text_tree import Node
from core.model.model_settings import MODEL_SETTINGS
from core.scenario.schema import Scenario


@dataclass(frozen=True)
class Judged:
    """A choice that is right or wrong, or a goal that is met or not."""

    text: list[Node]
    holds: bool


@dataclass(frozen=True)
class Step:
    """One evaluated step, ready to be shown."""

    title: str
    scenario: Scenario
    panels: list[str]
    controls: list[Control]
    horizon: float | None
    play: bool
    text: list[Node]
    question: list[Node]
    choices: list[Judged]
    goals: list[Judged]
    solution: Scenario | None
    reveal: list[Node]


@dataclass(frozen=True)
class Lesson:
    """An evaluated lesson."""

    title: str
    summary: str
    steps: list[Step]
    notes: list[str]
    """Warnings for the author, such as a claim that does not hold. A lesson with warnings still opens."""


def read_lesson(text: str, cards: Mapping[str, str], progress: Progress = silent) -> Lesson:
    """Parse and evaluate a lesson. Every formula is evaluated now, so that errors show before the class starts.

    `cards` maps the name of each panel to the card of the page that shows it.
    """
    record = read_record(text)
    scenarios, steps, notes = _scenarios(record), list[Step](), list[str]()
    for index, (given, scenario) in enumerate(zip(record.steps, scenarios, strict=True)):
        scope, place = Scope(Case(scenario, scenario, progress), scenarios), in_step(index, given.title)
        with within(place):
            with within("panels"):
                _check_panels(given.panels or [], cards)
            steps.append(_step(given, scope, steps[-1] if steps else None))
            notes += [f"{place}, {warning}" for warning in _warnings(given, steps[-1], scope)]
    return Lesson(record.title, record.summary, steps, notes)


def judge_goals(text: str, index: int, attempt: Scenario, progress: Progress = silent) -> list[Judged]:
    """Judge the goals of step `index` against `attempt`, which is the scenario as the student has edited it."""
    step, scope = _attempted(text, index, attempt, progress)
    return _judged("goals", step.goals, scope)


def reveal_for(text: str, index: int, attempt: Scenario, progress: Progress = silent) -> list[Node] | None:
    """Fill a challenge's reveal with the student's own numbers. None if it names an agent that the student deleted."""
    step, scope = _attempted(text, index, attempt, progress)
    with suppress(InputError):
        return rendered(step.reveal, replace(scope, names_alternatives=True))
    return None


def _attempted(text: str, index: int, attempt: Scenario, progress: Progress) -> tuple[StepRecord, Scope]:
    record = read_record(text)
    if not 0 <= index < len(record.steps):
        raise InputError(f"The lesson has no step {index + 1}.")
    scenarios = _scenarios(record)
    return record.steps[index], Scope(Case(attempt, scenarios[index], progress), scenarios)


def _scenarios(record: LessonRecord) -> list[Scenario]:
    scenarios: list[Scenario] = []
    for index, step in enumerate(record.steps):
        with within(in_step(index, step.title)), within("scenario"):
            scenarios.append(changed(scenarios[-1] if scenarios else None, step.scenario))
    return scenarios


def _step(given: StepRecord, scope: Scope, before: Step | None) -> Step:
    _check_parts(given)
    texts = {}
    for field in "text", "question", "reveal":
        with within(field):
            texts[field] = rendered(getattr(given, field), scope)
    with within("solution"):
        solution = None if given.solution is None else changed(scope.case.scenario, given.solution)
    controls = before.controls if before else list(get_args(Control))
    return Step(
        title=given.title,
        scenario=scope.case.scenario,
        panels=given.panels or (before.panels if before else ["network", "states"]),
        controls=controls if given.controls is None else given.controls,
        horizon=given.horizon,
        play=given.play,
        choices=_judged("choices", given.choices, scope),
        goals=_judged("goals", given.goals, scope),
        solution=solution,
        **texts,
    )


def _check_panels(panels: list[str], cards: Mapping[str, str]) -> None:
    for place, name in enumerate(panels):
        if name not in cards:
            raise InputError(
                f"There is no panel “{name[:40]}”.{suggestion(name, cards)} There are: {', '.join(cards)}."
            )
        if rivals := [other for other in panels[:place] if cards[other] == cards[name]]:
            raise InputError(f"“{rivals[0]}” and “{name}” are tabs of one card, so a step can show only one of them.")


def _check_parts(step: StepRecord) -> None:
    """Raise an `InputError` if the step combines fields that do not go together."""
    for field, faulty, message in [
        ("choices", bool(step.question or step.choices) and len(step.choices) < 2, "A question needs two or more."),
        ("goals", bool(step.goals and step.choices), "A step has either choices or goals."),
        ("goals", any(isinstance(goal.when, bool) for goal in step.goals), "Each goal needs a formula in “when”."),
        ("solution", bool(step.solution and not step.goals), "It goes with goals."),
        ("reveal", bool(step.reveal and not (step.goals or step.choices)), "It goes with choices or goals."),
    ]:
        if faulty:
            with within(field):
                raise InputError(message)


def _judged(field: str, conditions: list[Condition], scope: Scope) -> list[Judged]:
    judged = []
    for place, condition in enumerate(conditions, 1):
        with within(f"{field}[{place}].text"):
            text = rendered(condition.text, scope)
        with within(f"{field}[{place}].when"):
            judged.append(Judged(text, scope.holds(condition.when)))
    return judged


def _controls_for(change: Change) -> set[str]:
    """Return the controls that a student needs in order to make this change."""
    controls = {"add": "links", "remove": "links", "surpluses": "states", "starts": "states"}
    controls |= dict.fromkeys(MODEL_SETTINGS, "model")
    return {controls.get(field, field) for field in change.model_fields_set} & set(get_args(Control))


def _warnings(given: StepRecord, step: Step, scope: Scope) -> list[str]:
    """Return warnings about false claims, and about questions and goals that cannot work as they are written."""
    warnings = []
    for place, claim in enumerate(given.claims, 1):
        with within(f"claims[{place}]"):
            warnings += [] if scope.holds(claim) else [f"claims[{place}]: “{claim}” does not hold."]
    if step.choices and not any(choice.holds for choice in step.choices):
        warnings.append("choices: None of them is right.")
    if step.goals and all(goal.holds for goal in step.goals):
        warnings.append("goals: They are all met from the start.")
    grows = step.solution and len(step.solution.agents) > len(step.scenario.agents)
    if given.solution and (locked := {*_controls_for(given.solution), *["agents"] * bool(grows)} - set(step.controls)):
        warnings.append(f"solution: It needs “{min(locked)}”, which is not among the step's controls.")
    if step.solution:
        solved = _judged("goals", given.goals, replace(scope, case=replace(scope.case, scenario=step.solution)))
        warnings += [] if all(goal.holds for goal in solved) else ["solution: It does not meet the goals."]
    return warnings
