"""The result of trials in words. The verdict, `trials`, `check` and the report all use these."""

from core.analysis.trials.result import Trials
from core.base.wording import count, number, number_in_range

SUMS_HELP = "Running sums would make it exact."


def runs_text(trials: Trials, amount: int | None = None) -> str:
    """Name all the runs, or so many of them, as in "200 runs" or "3 of 200 runs"."""
    if not trials.is_random:
        return "a simulation"
    return ("" if amount is None else f"{amount:,} of ") + count(trials.count, "run")


def agreement_text(trials: Trials) -> str:
    """Say in how many runs the agents agree, and how close to the average. It is a sentence without its full stop."""
    opening = f"Agrees in {runs_text(trials, trials.agreed)}"
    if trials.final_value is None:
        return f"{opening}, on a common motion"
    average = _in_range(trials.average, trials)
    if not trials.largest_error:
        return f"{opening}, on the average, {average}"
    if trials.is_random:
        return f"{opening}, within ±{number(trials.largest_error, 2)} of the average"
    side = "above" if trials.final_value.mean > trials.average else "below"
    return f"{opening}, {number(trials.largest_error, 2)} {side} the average, {average}"


def evidence_text(trials: Trials) -> str:
    """Say how far runs that all converge can be trusted."""
    if not trials.is_random:
        return f"This rests on one run of {number(trials.time, 2)} s, and is no proof."
    risk = number(100 * (1 - trials.converged_interval[0]), 2)
    return f"Runs are evidence, not proof: with 95% confidence, fewer than {risk}% would fail."


def final_text(trials: Trials) -> str:
    """Give the mean final value with its standard deviation, for a table."""
    if (final := trials.final_value) is None:
        return "keeps moving"
    if not trials.largest_error:
        return _in_range(trials.average, trials)
    return _in_range(final.mean, trials) + f" ± {number(final.sd, 2)}" * trials.is_random


def failure_text(trials: Trials) -> tuple[str, str]:
    """Return the headline and the detail for trials in which not every run converges."""
    if not trials.scale:
        return "Undecided: the agents start in agreement.", "Runs from there show nothing. Give them different states."
    if trials.log_start:
        headline = f"Diverges in a simulation that starts {number(trials.log_start, 2)} s into the log."
        return headline, "From the log's start the agents agree before that stretch, so the plots may not show it."
    others = f" They agree in {runs_text(trials, trials.agreed)}." * bool(trials.agreed)
    if trials.diverged:
        return f"Diverges in {runs_text(trials, trials.diverged)}.", others.strip()
    if trials.verdict == "disagrees":
        return f"The agents come to rest apart in {runs_text(trials, trials.count - trials.agreed)}.", others.strip()
    open_runs = runs_text(trials, trials.count - trials.agreed)
    return f"Undecided: no agreement within {number(trials.time, 2)} s in {open_runs}.", others.strip()


def _in_range(value: float, trials: Trials) -> str:
    return number_in_range(value, trials.average - trials.scale / 2, trials.average + trials.scale / 2)
