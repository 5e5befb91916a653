"""A lesson file's fields. What is read here must open in every later release."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

VERSION = 1
MAX_STEPS = 60
MAX_AGENTS = 200

Control = Literal["epsilon", "tau", "model", "links", "agents", "states"]
Title = Annotated[str, Field(min_length=1, max_length=200)]
Text = Annotated[str, Field(max_length=20_000)]
Formula = Annotated[str, Field(max_length=500)]


class Table(BaseModel):
    """Written by hand, so a number may stand where text is expected, and the other way round."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class Change(Table):
    """What differs from the scenario before. `example`, `links` or `shared` starts afresh."""

    example: str | None = None
    size: int | None = None
    seed: int = 0
    agents: list[str] | None = None
    links: list[str] | None = None
    shared: str | None = None
    add: list[str] = []
    remove: list[str] = []
    states: list[float] | None = None
    surpluses: list[float] | None = None
    positions: list[tuple[float, float]] | None = None
    epsilon: float | None = None
    tau: float | None = None
    protocol: str | None = None
    delay_model: str | None = None
    coupling: float | None = None
    lag: float | None = None
    sample_period: float | None = None
    swing: float | None = None
    swing_period: float | None = None


class Condition(Table):
    """A choice and when it is right, or a goal and when it is met."""

    text: Text
    when: bool | Formula = False


class StepRecord(Table):
    title: Title
    text: Text = ""
    scenario: Change = Change()
    panels: Annotated[list[str], Field(min_length=1, max_length=4)] | None = None
    controls: list[Control] | None = None
    horizon: Annotated[float, Field(ge=1e-9, le=1e15)] | None = None
    play: bool = False
    question: Text = ""
    choices: Annotated[list[Condition], Field(max_length=6)] = []
    goals: Annotated[list[Condition], Field(max_length=6)] = []
    solution: Change | None = None
    reveal: Text = ""
    claims: Annotated[list[Formula], Field(max_length=30)] = []


class LessonRecord(Table):
    format: Literal["consensus-lab-lesson"]
    version: Literal[1]
    title: Title
    summary: Annotated[str, Field(max_length=200)] = ""
    steps: Annotated[list[StepRecord], Field(min_length=1, max_length=MAX_STEPS)]
