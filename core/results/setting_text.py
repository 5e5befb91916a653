"""The settings of a result in words, for titles and captions."""

from core.base.wording import number
from core.graph.network import Network
from core.model.assumptions import assumptions
from core.model.protocols.reading import EPSILON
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
    """Return the protocol's statements without their comments, and with each gain at its present value."""
    protocol = settings.model.equations
    values = protocol.gains | {EPSILON: settings.epsilon}
    pieces = (piece for line in protocol.text.splitlines() for piece in line.partition("#")[0].split(";"))
    codes = (piece.strip() for piece in pieces if "=" in piece)
    return "; ".join(
        f"{each.subject.word.text} = {number(values[each.subject.name], 6)}" if each.subject.name in values else code
        for code, each in zip(codes, protocol.parsed.statements, strict=True)
    )
