"""When the page gets a survey: at once for a small network, in slices for a larger one, and not at all past a size."""

import time

from components.figures.parts import Json
from components.subject import Subject
from core.analysis import has_consensus_modes
from core.errors import InputError
from core.network import Network
from core.survey import Survey, known_survey, survey

_MOST_AGENTS_AT_ONCE = 16
_MOST_AGENTS = 400
_SLICE_SECONDS = 0.3


class _SliceOverError(Exception):
    """Carries the share of the work that is done."""


def why_no_survey(network: Network) -> str:
    """Empty if there is one, or will be."""
    if not has_consensus_modes(network):
        return "This plot needs two agents or more, who can all hear one another."
    if network.agents > _MOST_AGENTS:
        return f"Past {_MOST_AGENTS} agents, this plot is left to the command “consensus-lab map”."
    return ""


def survey_at_hand(network: Network) -> Survey | None:
    if why_no_survey(network):
        return None
    return survey(network) if network.agents <= _MOST_AGENTS_AT_ONCE else known_survey(network)


def survey_slice(subject: Subject) -> Json:
    """Work for a moment and report the share done. The page asks again for as long as it still wants the result."""
    network = subject.setup().network
    if reason := why_no_survey(network):
        raise InputError(reason)
    deadline = time.monotonic() + _SLICE_SECONDS

    def progress(share: float) -> None:
        if share < 1 and time.monotonic() > deadline:
            raise _SliceOverError(share)

    try:
        survey(network, progress)
    except _SliceOverError as over:
        return {"done": over.args[0]}
    return {"done": 1}
