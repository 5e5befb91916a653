"""The built-in lessons, in teaching order. Their files are in `assets/lessons`."""

from functools import cache
from pathlib import Path

from components.panels import TABS
from core.base.errors import InputError
from core.base.progress import Progress, silent
from core.lessons.errors import suggestion
from core.lessons.files import SUFFIX, read_record
from core.lessons.lesson import Lesson, read_lesson
from core.lessons.schema import LessonRecord

FOLDER = Path(__file__).parents[2] / "assets" / "lessons"
GROUPS = {
    "Lessons": (
        "overshoot",
        "wrong-number",
        "be-heard",
        "delay-limit",
        "delay-helps",
        "extra-link",
        "too-much-gain",
        "stable-but-useless",
        "flock",
        "varying-delay",
        "lost-packet",
    ),
    "Challenges": ("challenge-ring", "challenge-gain", "challenge-cut"),
    "The paper": ("paper",),
}
NAMES = [name for names in GROUPS.values() for name in names]


def lesson_from(text: str, progress: Progress = silent) -> Lesson:
    """Evaluate a lesson's TOML text, allowing the panels that the page has."""
    views = {name: panel for panel, names in TABS.items() for name in names}
    return read_lesson(text, {"network": "editor", "vehicles": "editor"} | views, progress)


def text_of(name: str) -> str:
    """Return the TOML text of the built-in lesson with this name."""
    if name not in NAMES:
        raise InputError(f"There is no lesson “{name[:60]}”.{suggestion(name, NAMES)} There are: {', '.join(NAMES)}.")
    return (FOLDER / f"{name}{SUFFIX}").read_text(encoding="utf-8")


@cache
def record_of(name: str) -> LessonRecord:
    return read_record(text_of(name))
