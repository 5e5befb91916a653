"""The routes that evaluate a lesson and judge a step's goals.

The browser receives all steps at once, so changing the step needs no request. It sends the lesson's text with each
attempt at the goals, so any server can answer.
"""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Annotated, TypeVar

from pydantic import Field

from components.figures.traces import Json
from components.lessons.library import lesson_from, text_of
from components.serving.solve_worker import NotYetError
from components.serving.time_slices import sliced
from core.base.progress import Progress
from core.lessons.files import MAX_BYTES, lesson_link
from core.lessons.lesson import Step, judge_goals, reveal_for
from core.runtime.cache import CACHE
from core.scenario.schema import Record, Scenario
from core.scenario.share_links import LESSON, unpacked

T = TypeVar("T")
Source = Annotated[str, Field(max_length=MAX_BYTES)]


class LessonRequest(Record):
    """A request for a lesson, given by one of: a built-in lesson's name, a link's fragment, or TOML text."""

    name: str | None = None
    fragment: str | None = None
    source: Source = ""


class GoalsRequest(Record):
    source: Source
    step: int
    scenario: Scenario


def lesson_for(request: LessonRequest) -> Json:
    source = request.source
    if request.name is not None:
        source = text_of(request.name)
    elif request.fragment is not None:
        source = unpacked(request.fragment, LESSON, MAX_BYTES).decode(errors="replace")
    link = f"?lesson={request.name}" if request.name else lesson_link(source)
    evaluated = CACHE.fetch(("lesson for the page", source), partial(_evaluated, source))
    return {"name": request.name, "source": source, "link": link} | evaluated


def _evaluated(source: str) -> Json:
    lesson = _in_slices(partial(lesson_from, source))
    return {"title": lesson.title, "notes": lesson.notes, "steps": [_plain(step) for step in lesson.steps]}


def goals_for(request: GoalsRequest) -> Json:
    """Return the goals as judged and, once all are met, the reveal with the student's numbers."""

    def judged(progress: Progress) -> Json:
        goals = judge_goals(request.source, request.step, request.scenario, progress)
        is_solved = all(goal.holds for goal in goals)
        reveal = reveal_for(request.source, request.step, request.scenario, progress) if is_solved else None
        nodes = [node if isinstance(node, str) else asdict(node) for node in reveal or ()]
        return {"goals": [asdict(goal) for goal in goals], "reveal": nodes or None}

    return _in_slices(judged)


def _in_slices(work: Callable[[Progress], T]) -> T:
    """Run the work for one time slice. If it is unfinished, raise `NotYetError`, so that the page asks again."""
    if (result := sliced(work)[0]) is None:
        raise NotYetError
    return result


def _plain(step: Step) -> Json:
    return asdict(step) | {"scenario": step.scenario.plain(), "solution": step.solution and step.solution.plain()}
