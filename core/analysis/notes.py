"""The notes of an `Analysis`: what was assumed, and what its results leave out."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from core.base.wording import count, number
from core.graph.network import Network
from core.integrators.packets.fleet import summed_terms
from core.solvers.select import solver_for

if TYPE_CHECKING:
    from core.analysis.point import Analysis


def notes_on(analysis: Analysis) -> Iterator[str]:
    """Yield the notes as sentences."""
    network, crossing = analysis.network, analysis.crossing
    if analysis.obstacle:
        yield f"The roots cannot decide the verdict, because {analysis.obstacle}."
    if not analysis.has_modes:
        return
    if agreement_oscillates(analysis):
        yield "The agreement itself oscillates: its roots lie on the imaginary axis, and only those at 0 are left out."
    if analysis.unresolved:
        yield f"The critical delay leaves out {count(analysis.unresolved, 'eigenvalue')} lost in round-off."
    if analysis.solver == "sparse":
        yield f"The sparse solver found the {len(analysis.spectrum.values)} rightmost and largest eigenvalues."
    if crossing and (searched := crossing.searched):
        where = "at any delay" if math.isinf(searched) else f"below τ = {number(searched)} s, where the search ends"
        yield f"There is no critical delay: no root crosses the axis {where}."
    if crossing and not crossing.is_certain:
        yield (
            "The search for the critical delay is not certain: there are too many patterns of ticks to try them "
            "all, so it may have missed a narrow unstable window."
        )
    if not analysis.has_one_delay:
        yield "The eigenvalues are those without delay. With several delays they do not decide stability."
    if network.measured_tau == 0 and analysis.tau and network.delay_factors is None:
        yield "The measured delays are all zero, so every link gets the delay τ."
    if analysis.guarantee.reason:
        yield f"There is no guarantee for a delay that varies, because {analysis.guarantee.reason}."
    if basis := basis_note(analysis):
        yield f"{basis} The roots and the critical delay are those of {analysis.roots_are_of}."
    yield from link_notes(analysis)


def basis_note(analysis: Analysis) -> str:
    """Say what the verdict rests on, if not on the roots."""
    if analysis.proved:
        return "The delay swings, and a theorem on varying delays proves the verdict."
    if trials := analysis.trials:
        runs = f"{count(trials.count, 'run')} of up to" if trials.is_random else "one run of"
        return f"The links are imperfect, so the verdict rests on {runs} {number(trials.time, 2)} s, and is no proof."
    if analysis.outcome:
        return f"The delay swings, so the verdict rests on a simulation of {number(analysis.outcome.time, 2)} s."
    return ""


def link_notes(analysis: Analysis) -> Iterator[str]:
    """Yield the notes on events, and on settings of the links that have no effect."""
    model = analysis.model
    if gone := analysis.links - analysis.network.links:
        yield f"The events remove {count(gone, 'link')} for good. The verdict is that of the network which is left."
    network = analysis.first_network
    logs = [each for each in network.link_probes if each] if network.probes else []
    if model.replay or model.resample:
        if any(each.times is None for each in logs):
            yield "No times were read from the log, so each of its rows lasts one tick."
    elif not model.is_random and any(each.loss or each.jitter for each in logs):
        yield "Only the log's latencies are used. Its loss and jitter count with --resample or --replay."
    if model.running_sums and not summed_terms(model.equations, analysis.settings.epsilon).any():
        yield "Running sums change nothing here, since they apply to L_out terms and the protocol has none."
    if model.swing and model.swing_shape == "sawtooth":
        yield "The sawtooth has its own height and period, so the swing's are unused."
    if model.burst > 1 and not model.loss:
        yield "The burst length is unused, since the loss is 0."


def agreement_oscillates(analysis: Analysis) -> bool:
    """Whether the verdict is undecided by an oscillation that one agent would also have alone."""
    root = analysis.rightmost_root
    if not root or not root.imag or analysis.steady_verdict != "undecided":
        return False
    alone = solver_for(Network.from_links([], ["1"]), analysis.settings.epsilon, analysis.model)
    return bool((np.abs(alone.modes(analysis.tau).roots - root) < 1e-6 * abs(root)).any())
