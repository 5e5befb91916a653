"""Go or no-go: checks an assessment against an engineer's requirements."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, Literal

from core.analysis.delay_margin import keeps_margin
from core.analysis.notes import link_notes
from core.analysis.trials.result import Trials
from core.base.errors import InputError
from core.base.number_checks import checked_positive, checked_share, checked_time
from core.base.progress import Progress, silent, stage
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import listing, number, number_in_range
from core.results.explanation import Tone
from core.results.margin_text import margin_figure, margin_sentence, percent
from core.results.trials_text import SUMS_HELP, evidence_text, runs_text
from core.results.varying_text import basis_text
from core.results.verdict_text import caveat_text, explain
from core.simulation.assessment import Assessment, Caveat
from core.simulation.run import Run

Decision = Literal["go", "no-go", "undecided"]

TITLES = {
    "converges": "Convergence",
    "margin": "Delay margin",
    "settling_time": "Settling time",
    "accuracy": "Accuracy",
    "peak": "Peak",
}

_LARGEST_MARGIN = 100.0
_NOT_DEFINED = "not defined, since the states start at their final value"


@dataclass(frozen=True)
class Requirements:
    """What is required of a design besides convergence. None means not required. A value may be text with a unit."""

    margin: float | None = None
    """The share by which every delay, the lag included, must be able to grow."""
    settling_time: float | None = None
    """The longest that settling may take, in seconds."""
    accuracy: float | None = None
    """How far from the average the agents may end, as a share of their initial spread."""
    peak: float | None = None
    """The largest error allowed, as a multiple of the largest initial error."""

    def __post_init__(self) -> None:
        checks = {
            "margin": checked_margin,
            "settling_time": lambda value: checked_time(value, "The required settling time"),
            "accuracy": lambda value: checked_share(value, "The required accuracy"),
            "peak": _checked_peak,
        }
        for name, value in self.given().items():
            object.__setattr__(self, name, checks[name](value))

    def given(self) -> dict[str, float]:
        """Return the requirements that are set, by name."""
        return {each.name: value for each in fields(self) if (value := getattr(self, each.name)) is not None}


@dataclass(frozen=True)
class Requirement:
    """One criterion of a check, with what was found and what was required.

    Attributes
    ----------
    name : str
        One of "converges", "margin", "settling_time", "accuracy" and "peak".
    met : bool or None
        Whether the criterion holds. None if that could not be decided.
    found : str
        The design's value, in words.
    wanted : str
        The required value, in words. It is empty if nothing was required.
    """

    name: str
    met: bool | None
    found: str
    wanted: str

    @property
    def passed(self) -> bool:
        """Whether the criterion was shown to hold."""
        return bool(self.met)

    @property
    def title(self) -> str:
        """The name for a reader, such as "Delay margin"."""
        return TITLES[self.name]

    @property
    def status(self) -> str:
        """One of "Pass", "Fail" and "Undecided", or empty if nothing was required."""
        return {True: "Pass", False: "Fail", None: "Undecided"}[self.met] if self.wanted else ""

    @property
    def words(self) -> str:
        """The title, the value found and the value required, in one line."""
        wanted = f"; {self.wanted} is required" * bool(self.wanted and self.name != "converges")
        return f"{self.title}: {self.found}{wanted}."


@dataclass(frozen=True, repr=False)
class Check(Tabular):
    """The result of `lab.check`. It is true only if every requirement was shown to hold.

    Attributes
    ----------
    criteria : tuple of Requirement
        All five criteria, whether required or not.
    assessment : Assessment
        The assessment that was checked.
    run : Run
        The simulation behind it.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> result = lab.check(lab.example("paper"), epsilon=1.1, tau=0.18, margin=0.3)
    >>> result.decision, result.failed, round(result.delay_margin, 2)
    ('no-go', ('margin',), 0.14)
    """

    assessment: Assessment
    run: Run
    criteria: tuple[Requirement, ...]

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """The criteria that were required. Convergence always is."""
        return tuple(each for each in self.criteria if each.wanted)

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the requirements that were not shown to hold, including the undecided ones."""
        return tuple(each.name for each in self.requirements if not each.passed)

    @property
    def undecided(self) -> tuple[str, ...]:
        """The names of the requirements that could be neither confirmed nor refuted."""
        return tuple(each.name for each in self.requirements if each.met is None)

    @property
    def passed(self) -> bool:
        """Whether every requirement was shown to hold."""
        return not self.failed

    @property
    def decision(self) -> Decision:
        """It is "go" if all requirements hold, "no-go" if one was shown not to, and otherwise "undecided"."""
        return "go" if self.passed else "undecided" if self.failed == self.undecided else "no-go"

    @property
    def verdict(self) -> Verdict:
        """One of "converges", "diverges", "disagrees", "disconnected" and "undecided"."""
        return self.assessment.verdict

    @property
    def simulated_time(self) -> float | None:
        """The length in seconds of the simulation that decided the verdict. None if the verdict rests on roots."""
        return self.assessment.simulated_time

    @property
    def trials(self) -> Trials | None:
        """The runs that the verdict rests on, if any. Over random links, each requirement must hold in all of them."""
        return self.assessment.analysis.trials

    @property
    def delay_margin(self) -> float | None:
        """The share by which every delay and the lag can grow. None without convergence, or if no limit was found."""
        return self.assessment.analysis.delay_margin

    @property
    def settling_time(self) -> float | None:
        """The 2% settling time in seconds. None if the agents do not converge or it could not be measured."""
        return self.assessment.settling.time

    @property
    def peak(self) -> float | None:
        """The largest error over the largest initial one. None without convergence, or if it was not measured."""
        return self.assessment.settling.peak

    @property
    def final_value(self) -> float | None:
        """The value on which the agents agree. None unless they converge and the value is known."""
        return self.assessment.final_value

    @property
    def accuracy(self) -> float | None:
        """The distance of `final_value` from the average, as a share of the initial spread. None if there is none."""
        return self.assessment.accuracy

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        """The warnings that apply: "needs_bad_links", "off_average", "unbounded", "overshoot", "slow" or "window"."""
        return self.assessment.caveats

    @property
    def tone(self) -> Tone:
        """How to colour the result: "good" for a go without caveats, "bad" for a no-go, and otherwise "warning"."""
        return "bad" if self.decision == "no-go" else "good" if self.passed and not self.caveats else "warning"

    @property
    def headline(self) -> str:
        """The decision as a sentence, with any caveats."""
        caveats = ", and ".join(caveat_text(self.assessment, caveat) for caveat in self.caveats)
        if self.passed:
            met = (
                "every requirement is met"
                if len(self.requirements) > 1
                else "it converges, and nothing else is required"
            )
            return f"Go, but {caveats}." if caveats else f"Go: {met}."
        if self.verdict == "undecided":
            return "Undecided: it is not known whether the agents converge."
        if self.verdict != "converges":
            return f"No-go: the agents do not {'agree' if self.verdict == 'disagrees' else 'converge'}."
        if self.decision == "undecided":
            headline = f"Undecided: {_named(self.undecided)} could not be established."
        else:
            headline = f"No-go: it misses {_named(tuple(each for each in self.failed if each not in self.undecided))}."
        return f"{headline} Also, {caveats}." if caveats else headline

    @property
    def detail(self) -> str:
        """A sentence on what limits the delay margin or, if the agents do not converge, on the cause."""
        if self.verdict == "converges":
            evidence = evidence_text(self.trials) if self.trials else ""
            sentences = SUMS_HELP * self.assessment.sums_would_help, margin_sentence(self.assessment.analysis), evidence
            return " ".join(filter(None, sentences))
        words = explain(self.assessment)
        cause = words.headline.removeprefix("Undecided: ")
        return f"{cause[0].upper()}{cause[1:]} {words.detail}"

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on the network, the initial states and the final value, as sentences."""
        notes = [*self.run.analysis.network.notes, *self.run.notes, *link_notes(self.run.analysis)]
        if trials := self.assessment.random_trials:
            notes.append(f"The settling time, the accuracy and the peak are the worst of {runs_text(trials)}.")
        elif "off_average" in self.caveats and self.final_value is not None:
            end, average = number(self.final_value, 6), number(self.run.average, 6)
            notes.append(f"The agents end at {end}, not at the average, {average}.")
        return tuple(notes)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.headline + "".join(f"\n  {each.status:<9}  {each.words}" for each in self.requirements)


def check(run: Run, required: Requirements, progress: Progress = silent) -> Check:
    """Check a run against the requirements. If `progress` stops a search, the next call resumes it."""
    analysis, kept = run.analysis, None
    analysis.run_trials(stage(progress, 0, 0.1))
    if analysis.verdict == "converges" and analysis.searches:
        analysis.search(stage(progress, 0.1 * analysis.is_lossy, 0.8))
        if required.margin is not None:
            kept = not analysis.has_modes or keeps_margin(
                analysis.network, analysis.settings, required.margin, stage(progress, 0.8, 1)
            )
    assessment = Assessment.of(run)
    return Check(assessment, run, tuple(_criteria(assessment, run, required, kept)))


def checked_margin(value: Any) -> float:
    """Return a required delay margin as a share, or raise `InputError`."""
    margin = checked_share(value, "The delay margin")
    if margin > _LARGEST_MARGIN:
        raise InputError(f"The delay margin is a share (0.3 means 30%) of at most {_LARGEST_MARGIN:g}, not {margin:g}.")
    return margin


def _checked_peak(value: Any) -> float:
    peak = checked_positive(checked_share(value, "The allowed peak"), "The allowed peak")
    if peak < 1:
        raise InputError(f"The allowed peak is a multiple of the initial error and must be at least 1, not {peak:g}.")
    return peak


def _named(names: tuple[str, ...]) -> str:
    return listing([f"the {TITLES[name].lower()}" for name in names])


def _criteria(assessment: Assessment, run: Run, required: Requirements, kept: bool | None) -> Iterator[Requirement]:
    converges = None if assessment.verdict == "undecided" else assessment.converges
    answer = "yes" if converges else assessment.verdict
    basis = f", by {basis_text(run.analysis)}" * run.analysis.has_modes
    if (trials := run.analysis.trials) and trials.is_random:
        basis = f", in {runs_text(trials, trials.diverged or trials.count - trials.agreed or trials.agreed)}"
    yield Requirement("converges", converges, f"{answer}{basis}", "yes")
    findings = {
        "margin": (kept, _margin_found(assessment, required.margin, kept)),
        "settling_time": _settling(assessment, required.settling_time or 0),
        "accuracy": _accuracy(assessment, run, required.accuracy or 0),
        "peak": _peak(assessment, required.peak or 0),
    }
    wanted = {
        "margin": "at least {percent}%",
        "settling_time": "at most {value} s",
        "accuracy": "within {percent}%",
        "peak": "at most {value}-fold",
    }
    for name, (met, found) in findings.items():
        if not converges:
            met, found = converges, "none" if converges is False else "not known"
        value = getattr(required, name)
        asked = "" if value is None else wanted[name].format(value=number(value, 6), percent=number(100 * value, 6))
        yield Requirement(name, met, found, asked)


def _margin_found(assessment: Assessment, required: float | None, kept: bool | None) -> str:
    margin = assessment.margin
    if margin is None:
        return "not searched for"
    if margin.basis == "simulation" and required is not None and required > margin.share:
        if kept:
            return f"at least {percent(required)}"
        outcome = "is undecided" if kept is None else "diverges"
        return f"{margin_figure(assessment.analysis)}; at {percent(required)} it {outcome}"
    return f"{margin_figure(assessment.analysis, required)}{', not certain' * (margin.basis == 'scan')}"


def _settling(assessment: Assessment, allowed: float) -> tuple[bool | None, str]:
    settling = assessment.settling
    if settling.time is not None:
        digits = next((d for d in range(3, 9) if number(settling.time, d) != number(allowed, d)), 3)
        return settling.time <= allowed, f"{number(settling.time, digits)} s"
    if assessment.starts_settled:
        return None, _NOT_DEFINED
    seen = settling.time_lower_bound
    return False if seen > allowed else None, f"over {number(seen, 2)} s" if seen else "not known"


def _accuracy(assessment: Assessment, run: Run, allowed: float) -> tuple[bool | None, str]:
    accuracy, end = assessment.accuracy, assessment.final_value
    if run.moves:
        return False, "none, since the agents keep moving"
    if accuracy is None or end is None:
        return None, "not known"
    if not accuracy:
        return True, "the average, in every run" if assessment.random_trials else "exactly the average"
    if trials := assessment.random_trials:
        share = f", or {percent(accuracy, allowed)} of the spread" * bool(math.isfinite(accuracy))
        return accuracy <= allowed, f"off by up to {number(trials.largest_error or 0, 2)}{share}"
    miss = f"off by {percent(accuracy, allowed)} of the spread" if run.x0.max() > run.x0.min() else "off the average"
    return accuracy <= allowed, f"{miss}, at {number_in_range(end, *run.state_range)}"


def _peak(assessment: Assessment, allowed: float) -> tuple[bool | None, str]:
    settling = assessment.settling
    if "unbounded" in assessment.caveats:
        return False, "no bound"
    if settling.time == 0:
        return True, "no error at all"
    if assessment.starts_settled:
        return None, _NOT_DEFINED
    seen = f"{number(settling.peak_lower_bound)}-fold"
    if settling.peak is None:
        return False if settling.peak_lower_bound > allowed else None, f"at least {seen}"
    return settling.peak <= allowed * (1 + 1e-9), "no overshoot" if settling.peak <= 1 + 1e-9 else seen
