"""Each tuning result in a sentence or two."""

import math

from core.tuning.advice import Advice, as_it_is, gain_words, rank
from core.tuning.failures import AgentLoss, Failures, LinkLoss, slowdown
from core.tuning.optimum import Optimum
from core.words import count, number


def optimum_words(found: Optimum) -> tuple[str, str]:
    if found.abscissa is None:
        return found.reason or "", ""
    values = {"ε": found.epsilon, "τ": found.tau, "K": None if found.coupling == 1 else found.coupling}
    where = ", ".join(f"{symbol} = {number(value, 6)}" for symbol, value in values.items() if value is not None)
    halving = number(math.log(2) / -found.abscissa, 2)
    return f"Fastest at {where}.", f"The abscissa is {number(found.abscissa, 4)}, so errors halve every {halving} s."


def advice_words(advice: Advice) -> str:
    if not advice.changes:
        return "No single link can be added or removed so that the agents agree."
    best, before = advice.changes[0], as_it_is(advice)
    figure = "critical delay" if advice.goal == "margin" else "speed"
    if rank(best, advice.goal)[0] >= rank(before, advice.goal)[0]:
        return f"No single change{' on the shortlist' * advice.screened} improves the {figure}."
    gain = gain_words(best, before, advice.goal)
    effect = {"": "", "stable": ", which makes it stable"}.get(gain, f": {figure} {gain}")
    return f"Best: {best.action} {best.source} → {best.target}{effect}."


def failures_words(found: Failures) -> str:
    if found.present.verdict != "converges":
        state = "diverges" if found.present.verdict == "diverges" else f"is {found.present.verdict}"
        return f"The network {state} even before a loss."
    links, agents = (sum(loss.verdict != "converges" for loss in each) for each in (found.links, found.agents))
    if not links and not agents:
        return "It survives the loss of any one link or agent."
    fatal = [count(amount, noun) for amount, noun in ((links, "link"), (agents, "agent")) if amount]
    return f"Fatal to lose: {', '.join(fatal)}."


def loss_words(loss: LinkLoss | AgentLoss, found: Failures) -> str:
    """Disconnects, or 12% slower."""
    if loss.verdict != "converges":
        return {"disconnected": "disconnects"}.get(loss.verdict, loss.verdict)
    if (share := slowdown(loss, found.present)) is None:
        return "converges"
    return "no change" if abs(share) < 5e-4 else f"{number(100 * abs(share), 2)}% {'slower' if share > 0 else 'faster'}"
