"""The settings of a result in words, for titles and captions."""

from core.base.wording import number
from core.graph.network import Network
from core.model.assumptions import assumptions
from core.model.settings import Settings


def setting_in_words(settings: Settings) -> str:
    """Return the gain and the delay as text, such as "ε = 1.3, τ = 0.18 s"."""
    gain = f"ε = {number(settings.epsilon, 6)}, " * settings.model.has_gain
    return f"{gain}τ = {number(settings.tau, 6)} s"


def caption_for(subject: str, network: Network, settings: Settings) -> str:
    """Name a subject with its settings and with every departure from the paper, as one sentence."""
    assumed = ", ".join(assumptions(network, settings.model).values())
    return f"{subject} at {setting_in_words(settings)}{f', with {assumed}' * bool(assumed)}."


def equations_in_one_line(settings: Settings) -> str:
    """Return the protocol's statements without their comments, separated by semicolons."""
    lines = settings.model.equations.text.splitlines()
    return "; ".join(filter(None, (line.partition("#")[0].strip() for line in lines)))
