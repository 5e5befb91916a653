"""When the page gets a survey: at once for a small network, in slices for a larger one, and on request past a size."""

import time

from components.figures.parts import Json
from components.subject import Subject
from core.analysis import has_consensus_modes
from core.errors import InputError
from core.network import Network
from core.survey import MOST_AGENTS_AT_ONCE, Survey, known_survey, survey
from core.worker import NotYetError

MOST_AGENTS_UNASKED = 400
NEEDS_CONNECTION = "This plot needs two agents or more, who can all hear one another."

_SLICE_SECONDS = 0.3


def survey_at_hand(network: Network) -> Survey | None:
    if not has_consensus_modes(network):
        return None
    return survey(network) if network.agents <= MOST_AGENTS_AT_ONCE else known_survey(network)


def stage_of(found: Survey | None) -> int:
    """Changes whenever there is more to draw."""
    return len(found.map.epsilons) + found.finished if found else 0


def survey_slice(subject: Subject) -> Json:
    """Work for a moment and report how far it got. The page asks again for as long as it still wants the result."""
    network = subject.setup().network
    if not has_consensus_modes(network):
        raise InputError(NEEDS_CONNECTION)
    deadline, shares = time.monotonic() + _SLICE_SECONDS, [0.0]

    def progress(share: float) -> None:
        shares.append(share)
        if time.monotonic() > deadline:
            raise NotYetError

    try:
        return {"stage": stage_of(survey(network, progress)), "done": 1}
    except NotYetError:
        return {"stage": stage_of(known_survey(network)), "done": min(max(shares), 0.99)}
