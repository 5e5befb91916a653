"""The delay margin in words. The verdict, `check` and the report all use these."""

import math

from core.analysis.delay_margin import Margin
from core.analysis.point import Analysis
from core.base.wording import number, reliable_digits, seconds

_NOT_CERTAIN = " That is not certain: it may also diverge sooner."


def percent(share: float, apart_from: float | None = None) -> str:
    """Format a share, as in "9.8%" or "169%", with enough digits to tell it from the share `apart_from`."""
    least = 3 if share >= 1 else 2
    if apart_from is None or math.isclose(share, apart_from, rel_tol=1e-8):
        return f"{number(100 * share, least)}%"
    digits = next((d for d in range(least, 10) if number(100 * share, d) != number(100 * apart_from, d)), 10)
    return f"{number(100 * share, digits)}%"


def margin_figure(analysis: Analysis, apart_from: float | None = None) -> str | None:
    """Return the margin as a phrase, such as "33%" or "at least 33%". Return None if there is no margin."""
    if (margin := analysis.margin) is None:
        return None
    if math.isinf(margin.share):
        return "no limit" if analysis.longest_delay else "no delay to grow"
    if margin.basis == "simulation" and not margin.share:
        return "not established"
    is_bound = margin.basis == "simulation" or not margin.limited_by
    return f"{'at least ' * is_bound}{percent(margin.share, apart_from)}"


def margin_sentence(analysis: Analysis) -> str:
    """Say how much the delays can grow, and what limits them. The result is empty while the margin is not known."""
    if (margin := analysis.margin) is None or not analysis.has_modes:
        return ""
    if not analysis.longest_delay and not analysis.tau and margin.basis != "simulation":
        return _from_no_delay(analysis)
    if math.isinf(margin.share):
        return "No delay makes it unstable."
    grows = f"{_what_grows(analysis)} by {margin_figure(analysis)}"
    if margin.basis == "simulation":
        held = f"{grows}, in simulations at steps of 6%" if margin.share else "Short simulations left the margin open"
        return f"{held}; at {percent(margin.unstable_from)} more it diverges." if margin.limited_by else f"{held}."
    doubt = _NOT_CERTAIN * (margin.basis == "scan")
    if not margin.limited_by:
        return f"{grows}, where the search ends.{doubt}"
    if analysis.model.sample_period:
        last_tick = _last_tick(analysis, margin)
        if margin.share < 1e-8:
            return f"There is no delay margin: {last_tick}."
        return f"{grows}{_to_critical_delay(analysis)}: {last_tick}.{doubt}"
    if len(analysis.root_solver.system.late_factors) == 1 and analysis.model.lag:
        return f"{grows}, to {seconds(analysis.longest_delay * (1 + margin.share))}{' in all' * bool(analysis.tau)}."
    lag = f"; the lag limits it, at {seconds(analysis.model.lag * (1 + margin.share))}"
    causes = {"lag": lag, "links": "; the links' delays limit it", "both": "; both limit it"}
    return f"{grows}{causes[margin.limited_by] if analysis.model.lag else _to_critical_delay(analysis)}.{doubt}"


def critical_delay_text(analysis: Analysis) -> str:
    """Return "τc = 0.198 s", with enough digits to tell the critical delay from the present one."""
    limit, tau = analysis.critical_delay or 0.0, analysis.tau
    digits = next((d for d in range(3, 8) if abs(limit - tau) > 10 ** (1 - d) * limit / 2), 8)
    return f"τc = {reliable_digits(limit, analysis.available_error.critical_delay, digits)} s"


def _what_grows(analysis: Analysis) -> str:
    if analysis.model.jitter:
        return "The delays, with the jitter and any lag, can grow"
    if analysis.model.lag:
        return "The delays and the lag can grow" if analysis.tau else "The lag can grow"
    # Unequal delays keep their ratios, so other delays below τc may diverge.
    return "The delay can grow" if analysis.network.delay_factors is None else "The delays can grow in proportion"


def _to_critical_delay(analysis: Analysis) -> str:
    """Name τc as the end of the margin. It is that only without a lag, and outside a stable window."""
    marks_it = not analysis.model.lag and analysis.critical_delay is not None and not analysis.in_window
    return f", to {critical_delay_text(analysis)}" if marks_it else ""


def _last_tick(analysis: Analysis, margin: Margin) -> str:
    """Say which extra tick of delay makes a sampled system unstable."""

    def more(spare: float) -> str:
        return f"{seconds(spare)} more" if margin.share >= 1e-8 else "any more"

    if margin.spare_lag is not None:
        return f"{more(margin.spare_lag)} lag adds a tick, and it diverges"
    if margin.ticking_link:
        link = " → ".join(analysis.network.names[agent] for agent in margin.ticking_link)
        return f"with any more, {link} gains a tick and it diverges"
    spare = margin.share * (analysis.tau * float(analysis.root_solver.system.factors[-1]) + analysis.model.lag)
    if len(analysis.root_solver.system.late_factors) == 1 or not analysis.tau:
        return f"{more(spare)} {'delay or lag' if analysis.model.lag else 'delay'} adds a tick, and it diverges"
    return "any more adds a tick, and it diverges"


def _from_no_delay(analysis: Analysis) -> str:
    """Give the critical delay in place of the margin, since a delay of zero cannot grow by a share."""
    if (crossing := analysis.crossing) is None:
        return ""
    if math.isinf(crossing.searched):
        return "No delay makes it unstable."
    if crossing.delay == 0:
        cause = "Any delay adds a tick, and" if analysis.model.sample_period else "With the least delay"
        return f"{cause} it no longer converges."
    end = f"up to {number(crossing.searched, 2)} s, where the search ends"
    if crossing.delay is not None:
        end = f"{'up to' if analysis.model.sample_period else 'below'} {critical_delay_text(analysis)}"
    doubt = _NOT_CERTAIN * (not crossing.is_certain)
    if analysis.network.delay_factors is None:
        return f"It tolerates any delay {end}.{doubt}"
    return f"It tolerates delays in the present proportions, with τ {end}.{doubt}"
