"""The default gain ε and delay τ. `resolve_settings` is the one place that fills in what a user has left out."""

from dataclasses import replace
from typing import Literal, NamedTuple, Protocol

from core.analysis.agreement import has_consensus_modes
from core.analysis.default_ranges import fitting_gain, typical_gain, within_limits
from core.base.rounding import COARSE, round_down, round_up, significant
from core.base.wording import listing, number
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.settings import Settings, checked_delay, checked_gain
from core.model.system import effective_network, system_matrix
from core.solvers.critical_delay.closed_form import critical_delay
from core.solvers.eigen.dense import spectrum
from core.solvers.select import solver_for

PAPER_SETTINGS = Settings(epsilon=1.3, tau=0.18)
"""The setting of the paper's trajectories, at which its example opens."""

Fallback = Literal["refuse", "no delay", "neutral", "suggest"]
"""What becomes of a setting that is neither given, nor saved, nor measured.

- `refuse` raises an `InputError`, for answers that would mislead at an assumed value.
- `no delay` takes τ = 0 with a note, and refuses a missing ε.
- `neutral` takes τ = 0 and ε = 1, for a caller that will vary these or has no use for them.
- `suggest` takes the values of `suggested_settings`, with a note.
"""

_NEUTRAL_GAIN = 1.0
_MOST_AGENTS_TO_TUNE = 200


class SavedSettings(Protocol):
    """What a file holds of ε and τ. A scenario has both, and a bare network has neither."""

    @property
    def epsilon(self) -> float | None: ...

    @property
    def tau(self) -> float | None: ...


class ResolvedSettings(NamedTuple):
    settings: Settings
    missing: tuple[str, ...]
    """Which of `epsilon` and `tau` came from the fallback."""
    notes: tuple[str, ...]
    """Sentences that tell the user what was assumed."""


def resolve_settings(
    network: Network,
    model: Model,
    epsilon: float | str | None = None,
    tau: float | str | None = None,
    *,
    saved: SavedSettings | None = None,
    fallback: Fallback = "refuse",
) -> ResolvedSettings:
    """Complete the settings. Each is the value given, or else the `saved` one, or else that of the `fallback`.

    Ahead of the fallback, measured link delays supply τ, and a protocol's own default supplies an ε that is not to
    be varied. A protocol without the gain ε needs no value for it.
    """
    if saved:
        epsilon, tau = saved.epsilon if epsilon is None else epsilon, saved.tau if tau is None else tau
    tau = network.measured_tau if tau is None else tau
    if epsilon is None and not model.has_gain:
        epsilon = _NEUTRAL_GAIN
    if epsilon is None and fallback != "neutral":
        epsilon = model.equations.default_epsilon
    missing = tuple(name for name, value in (("epsilon", epsilon), ("tau", tau)) if value is None)
    spare_gain, spare_delay, notes = _fallback_values(network, model, missing, fallback)
    gain = checked_gain(spare_gain if epsilon is None else epsilon)
    delay = checked_delay(spare_delay if tau is None else tau)
    return ResolvedSettings(Settings(gain, delay, model), missing, notes)


def _fallback_values(
    network: Network, model: Model, missing: tuple[str, ...], fallback: Fallback
) -> tuple[float | None, float | None, tuple[str, ...]]:
    """The gain, the delay and the notes. None is left for the checks to refuse as missing."""
    if not missing or fallback == "refuse":
        return None, None, ()
    if fallback == "no delay":
        return None, 0.0, ("No delay was given, so τ is 0.",)
    if fallback == "neutral":
        return _NEUTRAL_GAIN, 0.0, ()
    suggested = suggested_settings(network, model)
    words = {"epsilon": f"ε = {number(suggested.epsilon)}", "tau": f"τ = {number(suggested.tau)} s"}
    note = f"Chose {listing([words[name] for name in missing])} to suit this network, as the page would."
    return suggested.epsilon, suggested.tau, (note,)


def suggested_settings(network: Network, model: Model | None = None) -> Settings:
    """Settings at which a network opens: a round, fairly fast gain, and half of its critical delay.

    Measured link delays take the place of that delay. A large network gets an estimate, which takes no eigen-solve.
    """
    is_own = model and model.has_gain and not model.equations.is_papers and network.links
    settings = _suggested_for_any_protocol(network, model) if model and is_own else _suggested_for_one_delay(network)
    if network.measured_tau is not None:
        return replace(settings, tau=network.measured_tau)
    return replace(settings, tau=significant(settings.tau / max(1.0, network.factors.max(initial=1)), 2))


def suggested_period(norm: float) -> float:
    """A round sample period that is short against the fastest mode of a system whose matrix has this norm."""
    return 1 / round_up(within_limits(3 * norm or 1.0), COARSE)


def with_packets(network: Network, settings: Settings) -> Settings:
    """The settings with what their loss, jitter or silences need: a sample period, and only messages late."""
    model = settings.model
    if model.sends_packets or not model.packet_features:
        return settings
    period = model.sample_period or suggested_period(solver_for(network, settings.epsilon, model).system.norm)
    return replace(settings, model=replace(model, delay_model="messages", sample_period=period))


def _suggested_for_any_protocol(network: Network, model: Model) -> Settings:
    gain = fitting_gain(effective_network(network, model), model.equations)
    solver = solver_for(replace(network, delay_factors=None), gain, Model(model.protocol, gains=model.gains))
    is_quick = network.agents <= _MOST_AGENTS_TO_TUNE and has_consensus_modes(network, solver.model)
    crossing = solver.known_crossing(0.0) if is_quick else None
    delay = crossing.delay / 2 if crossing and crossing.delay else 0.5 / (solver.system.norm or 1)
    return Settings(gain, significant(within_limits(delay), 2))


def _suggested_for_one_delay(network: Network) -> Settings:
    if not network.links:
        return Settings(1.0, 0.1)

    def abscissa(gain: float) -> float:
        values = spectrum(network, gain)
        return float(values.values[0].real) if abs(values.values[0].real) > values.sign_tolerance else 0.0

    gain = typical_gain(network)
    if network.agents > _MOST_AGENTS_TO_TUNE:
        # No eigenvalue exceeds the norm, so this delay leaves the fastest modes stable.
        return Settings(gain, significant(within_limits(1 / system_matrix(network, gain).norm()), 2))
    if has_consensus_modes(network):
        for _ in range(40):
            lower, higher = round_down(within_limits(gain * 0.9), COARSE), round_up(within_limits(gain * 1.1), COARSE)
            if abscissa(gain) > 0 or abscissa(lower) < 1.1 * abscissa(gain):
                gain = lower
            elif abscissa(higher) < 1.1 * abscissa(gain):
                gain = higher
            else:
                break
    limit = critical_delay(spectrum(network, gain).resolved) or 0.2 / network.largest_degree
    return Settings(gain, significant(within_limits(limit / 2), 2))
