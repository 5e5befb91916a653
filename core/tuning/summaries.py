"""The results of `optimize`, `advise` and `failures`, each in a sentence or two."""

import math
from collections.abc import Callable

from core.base.wording import count, number, seconds
from core.model.protocols.typesetting import symbol_of
from core.tuning.advice import Advice, Change, baseline, improvement_text, rank
from core.tuning.benefit import Benefit
from core.tuning.failures import AgentLoss, Failures, LinkLoss, is_fatal, slowdown
from core.tuning.optimum import Optimum
from core.tuning.outages import Outage


def optimum_text(found: Optimum) -> tuple[str, str]:
    """Return a headline with the settings, and a sentence on the speed there."""
    if found.abscissa is None:
        return found.reason or "", ""
    values = {"ε": found.epsilon, "τ": found.tau, "K": None if found.coupling == 1 else found.coupling}
    values |= {symbol_of(name): value for name, value in found.gains.items()}
    where = ", ".join(f"{symbol} = {number(value, 6)}" for symbol, value in values.items() if value is not None)
    if found.analysis and found.analysis.roots_are_of:
        return f"Fastest for {found.analysis.roots_are_of} at {where}.", ""
    halving = number(math.log(2) / -found.abscissa, 2)
    return f"Fastest at {where}.", f"The abscissa is {number(found.abscissa, 4)}, so errors halve every {halving} s."


def benefit_text(found: Benefit) -> tuple[str, str]:
    """Return a headline that is empty unless it advises against the optimum, and a comparison with the present."""
    before, after = (None if time is None else f"{number(time)} s" for time in found.settling)
    settling = f"from these states it settles in {after}, against {before} now" if before and after else ""
    ratio = number(found.speed or 1)
    speed = f"the slowest mode decays {'just' if ratio == '1' else f'{ratio} times'} as fast" if found.speed else ""
    joint = ", but " if found.kind in ("mixed", "slower") else ", and "
    both = joint.join(filter(None, [speed, settling]))
    headlines = {
        "unsafe": "The optimum for steady, loss-free links is not safe on these links.",
        "slower": "Keep the present settings: the optimum settles more slowly.",
        "none": "Keep the present settings: the optimum is hardly faster.",
    }
    reason = "The present settings miss the margin, or diverge at a shorter delay. " * (found.kind == "safer")
    return headlines.get(found.kind, ""), reason + f"At the optimum {both}." * bool(both)


def new_link_text(change: Change) -> str:
    """Describe an added link, as in "weight 1 and a delay of 40 ms"."""
    return f"weight 1 and {f'a delay of {seconds(change.delay)}' if change.delay else 'no delay'}"


def advice_text(advice: Advice) -> str:
    """Name the best change and its effect."""
    if not advice.changes:
        return "No single link can be added or removed so that the agents agree."
    best, before = advice.changes[0], baseline(advice)
    figure = "critical delay" if advice.goal == "margin" else "speed"
    if rank(best, advice.goal)[0] >= rank(before, advice.goal)[0]:
        return f"No single change{' on the shortlist' * advice.screened} improves the {figure}."
    gain = improvement_text(best, before, advice.goal)
    effects = {
        "": "",
        "stable": ", which makes it stable",
        "stable at short τ": ", which makes it stable at short delays",
    }
    effect = effects.get(gain, f": {figure} {gain}")
    caution = " At the present delay the network then diverges." * ((best.abscissa or 0) > 0)
    link = f" ({new_link_text(best)})" * (best.action == "add")
    mean = f", for {advice.present.roots_are_of}" * bool(advice.present.roots_are_of)
    return f"Best: {best.action} {best.source} → {best.target}{link}{effect}{mean}.{caution}"


def failures_text(found: Failures) -> str:
    """Say how many single losses the network does not survive."""
    if found.present.agents == 1:
        return "One agent alone has no link or neighbour to lose."
    if found.present.verdict != "converges":
        state = (
            found.present.verdict
            if found.present.verdict in ("diverges", "disagrees")
            else f"is {found.present.verdict}"
        )
        return f"The network {state} even before a loss."
    fatal, undecided = _tally(found, is_fatal), _tally(found, lambda loss: loss.verdict == "undecided")
    if not fatal and not undecided:
        basis = ", in simulation" * bool(found.present.roots_are_of)
        return f"The agents still agree after any one link or agent is removed{basis}.{outages_text(found)}"
    opening = f"A single loss is fatal for {fatal}." if fatal else "No single loss was shown to be fatal."
    return opening + f" It is undecided for {undecided}." * bool(undecided) + outages_text(found)


def outages_text(found: Failures) -> str:
    """Say what the worst passing outage leaves, as a sentence that starts with a space, if outages were tried."""
    if not found.outages:
        return ""
    worst, length = found.outages[0], seconds(found.outage.duration)
    if worst.verdict != "converges":
        return f" After agent {worst.agent} is silent for {length}, the agents are not seen to agree."
    if worst.error is None:
        return f" They also agree after any agent is silent for {length}."
    if not worst.error:
        return f" They reach the average even if an agent is silent for {length}."
    miss = number(abs(worst.error), 2)
    return f" If agent {worst.agent} is silent for {length}, they end {miss} from the average for good."


def outage_text(outage: Outage) -> str:
    """Give what one outage leaves for a table, as in "ends 0.15 below the average"."""
    if outage.verdict != "converges" or outage.error is None:
        return outage.verdict
    side = "above" if outage.error > 0 else "below"
    return f"ends {number(abs(outage.error), 2)} {side} the average" if outage.error else "no lasting error"


def _tally(found: Failures, counts: Callable[[LinkLoss | AgentLoss], bool]) -> str:
    amounts = {"link": sum(map(counts, found.links)), "agent": sum(map(counts, found.agents))}
    return " and ".join(count(amount, noun) for noun, amount in amounts.items() if amount)


def loss_text(loss: LinkLoss | AgentLoss, found: Failures) -> str:
    """Give the effect of one loss for a table, as in "disconnects" or "12% slower"."""
    if loss.verdict != "converges":
        return {"disconnected": "disconnects"}.get(loss.verdict, loss.verdict)
    if (share := slowdown(loss, found.present)) is None:
        return "converges"
    return "no change" if abs(share) < 5e-4 else f"{number(100 * abs(share), 2)}% {'slower' if share > 0 else 'faster'}"
