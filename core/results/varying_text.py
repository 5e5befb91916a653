"""The verdict in words where roots do not decide it: under a swing, and over links that lose packets."""

import math

from core.analysis.outcome import BLOWN_UP, Outcome
from core.analysis.point import Analysis
from core.base.wording import number
from core.model.timeline import stays_silent
from core.results.explanation import Explanation, fold_text
from core.results.trials_text import failure_text, runs_text


def basis_text(analysis: Analysis) -> str:
    """Name what the verdict rests on: the roots, a theorem, trials, or a simulation and its length."""
    if analysis.proved:
        return "a theorem on varying delays"
    if analysis.trials and analysis.trials.is_random:
        return runs_text(analysis.trials)
    return f"a simulation of {number(analysis.outcome.time, 2)} s" if analysis.outcome else "the roots"


def root_qualifier(analysis: Analysis) -> str:
    """Return what follows the name of a figure from roots that do not decide, as in "Abscissa, loss-free"."""
    if analysis.is_lossy:
        return ", loss-free"
    return f", {'mean' if analysis.model.swing_shape == 'sine' else 'steady'} delay" * analysis.swings


def proof_text(analysis: Analysis) -> str:
    """Say why a swing that stays below the safe delay converges."""
    assert analysis.swing and analysis.safe_varying_delay
    lag, share = analysis.model.lag, analysis.swing.extremes[1]
    peak, safe = (number(each, 4) for each in (share * analysis.longest_delay, analysis.safe_varying_delay + lag))
    delay = "the delay with the lag" if lag else "the delay"
    return f"This is proved: {delay} never exceeds {peak} s, and below {safe} s no variation can do harm."


def without_convergence(outcome: Outcome, analysis: Analysis) -> Explanation:
    """Explain a swing or lossy links under which the agents were not seen to converge."""
    if outcome.trials:
        headline, others = failure_text(outcome.trials)
        detail = f"{others} {_cause(outcome, analysis) * bool(outcome.trials.scale)}".strip()
        return Explanation("bad" if outcome.verdict == "diverges" else "warning", headline, detail)
    basis, is_stable = f"This rests on {basis_text(analysis)}", analysis.steady_verdict == "converges"
    if outcome.verdict == "diverges":
        doubling, cause = f"{number(math.log(2) / outcome.rate, 2)} s", f", though {analysis.roots_are_of} is stable"
        if analysis.proved:
            safe = analysis.safe_varying_delay
            remedy = f" Keep the delay below {number(safe, 4)} s." if safe else ""
            detail = f"This is proved: under the sawtooth, errors double every {doubling}.{remedy}"
            return Explanation("bad", f"Diverges{cause if is_stable else ' under the sawtooth'}.", detail)
        headline = f"Diverges{cause if is_stable else ' in simulation'}."
        return Explanation("bad", headline, f"{basis}, in which errors double about every {doubling}.")
    if outcome.peak > BLOWN_UP:
        after = (
            "Round-off would decide whether it ever recovers." if outcome.is_final else "It ended without a verdict."
        )
        return Explanation(
            "bad", f"Blows up: errors grow {fold_text(outcome.peak)} in simulation.", f"{basis}. {after}"
        )
    grown = f", in which errors grow {fold_text(outcome.peak)}" * (outcome.peak > 10)
    if outcome.windows < 2 and analysis.swing:
        way = "long" if analysis.swing.period * analysis.root_solver.system.norm > 10 else "short"
        return Explanation(
            "warning", f"Undecided: the swing's period is too {way} to simulate.", f"{basis} only{grown}."
        )
    return Explanation(
        "warning", "Undecided: the errors show no clear trend.", f"{basis}{grown}. Under a swing, roots prove nothing."
    )


def _cause(outcome: Outcome, analysis: Analysis) -> str:
    if analysis.steady_verdict == "diverges":
        return "It is unstable even over loss-free links: lower the gains, or shorten the delay."
    if stays_silent(analysis.first_network, analysis.model.events):
        return "A link stays silent, and its ends do not know that it is gone. Restore it, or remove it."
    if outcome.verdict == "diverges":
        return "Loss-free links are stable, but late and lost packets make values older. Lower the gains."
    return "The roots of loss-free links prove nothing here."
