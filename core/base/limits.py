"""Limits on the size of a network and the range of its numbers, and the checks that enforce them."""

import math

from core.base.errors import InputError

MAX_AGENTS = 2_000
MAX_LINKS = 200_000
MAX_VARIABLES_IN_ALL = 6_000
"""The most agents times the variables that each has under the protocol."""
MAX_FILE_BYTES = 32 * 2**20
MAX_NAME_LENGTH = 200
MOST_AGENTS_CONFIRMED = 300
"""For larger networks the error estimate is slow, so it is left out of interactive results unless asked for."""

# With several delays there is no closed form, and every root costs dense solves of the size of M.
MAX_AGENTS_SEVERAL_DELAYS = 500
MAX_LINKS_SEVERAL_DELAYS = 20_000
MAX_VARIABLES_SEVERAL_DELAYS = 1_500
MAX_NODES = 200
"""The most collocation nodes. The number needed grows with the oscillations that fit into the longest delay."""
MAX_TICKS = 100_000
"""The most sample periods in one delay."""

MAX_EVENTS = 200
DEFAULT_TRIALS = 200
MAX_TRIALS = 100_000
MAX_TRIAL_TICKS = 100_000
"""The most ticks of one trial: up to its last event, and again after it."""
MAX_PACKETS_IN_FLIGHT = 20_000_000
"""The most links times the ticks that the slowest packet takes."""
MAX_LOG_ROWS = 200_000
"""The most rows of a probe log that are kept for a replay. A longer log still gives each link's latency."""

# Within this range, a product of three weights, gains, delays or states neither overflows nor underflows.
SMALLEST = 1e-100
LARGEST = 1e100


def check_size(agents: int, links: int = 0) -> None:
    """Refuse a network past the limits. The counts may be those reached so far, or those that a file declares."""
    if agents > MAX_AGENTS:
        raise InputError(f"The network has at least {agents:,} agents; the limit is {MAX_AGENTS:,}.")
    if links > MAX_LINKS:
        raise InputError(f"The network has at least {links:,} links; the limit is {MAX_LINKS:,}.")


def check_weight(weight: float, subject: str) -> None:
    """Refuse a weight that is not a positive number. `subject` starts the sentence: "Line 3: the weight"."""
    if weight < 0:
        raise InputError(f"{subject} is negative ({weight:g}). Weights must be positive.")
    if not SMALLEST <= weight <= LARGEST:
        raise InputError(f"{subject} is {weight:g}. Weights must be positive, from {SMALLEST:g} to {LARGEST:g}.")


def check_link_delay(delay: float, subject: str) -> None:
    """Refuse a link's delay, in seconds or as a factor of τ. `subject` starts the sentence: "Line 3: the latency"."""
    if delay < 0:
        raise InputError(f"{subject} is negative ({delay:g}). Delays must be 0 or more.")
    if math.isnan(delay):
        raise InputError(f"{subject} is missing. Give every link a delay, or none.")
    if delay > LARGEST:
        raise InputError(f"{subject} is {delay:g}. Delays must be finite, and at most {LARGEST:g}.")
