"""The page's map, the API's map and `Analysis` give one answer, and it is the oracles'."""

import csv
import io
from contextlib import suppress
from dataclasses import asdict

import numpy as np
import pytest

import consensus_lab as lab
from components.figures.palette import PALETTES
from components.figures.stability_map import map_figure
from core.analysis.maps.engine import solve_map
from core.analysis.maps.job import MapGrid
from core.analysis.maps.progressive import compute_overview
from core.base.csv_text import csv_bytes
from core.model.model_settings import STEADY_SETTINGS
from core.model.settings import Settings
from core.results import plot_text
from core.results.rows import map_rows
from core.runtime.cache import CACHE
from core.solvers import several_delays
from tests.support.delay_oracles import rightmost, terms, with_factors

TRIANGLE = lab.Network.from_links([(0, 1, 1), (1, 2, 2), (2, 0, 1.5), (0, 2, 0.5)])
UNEQUAL = with_factors(TRIANGLE, [0.5, 1], seed=1)
PAIR = lab.Network.from_links([(0, 1), (1, 0)])
# All send to all but the next one, which gives the Laplacians long Jordan chains.
DEFECTIVE = lab.Network.from_matrix(1 - np.eye(10) - np.eye(10, k=1))
PLATOON = lab.example("platoon", 24)
CHAIN = lab.Network.from_links([(k, k + 1) for k in range(19)] + [(k, 0) for k in range(1, 20)])


def verdicts(found):
    return np.select([found.converges, found.diverges, found.undecided], ["converges", "diverges", "undecided"], "")


def oracle(network, epsilon, tau, model):
    model = {name: value for name, value in model.items() if name in STEADY_SETTINGS}
    system = terms(network, epsilon, tau, **{name: value for name, value in model.items() if name != "gains"})
    if not max(system) and not model["sample_period"]:
        values = np.linalg.eigvals(system[0])
        return np.delete(values, np.abs(values).argmin()).real.max()
    return rightmost(system, model["sample_period"], nodes=24 if network.agents < 10 else 8).real


@pytest.mark.parametrize(
    ("network", "model"),
    [
        (lab.example(), {}),
        (lab.example(), {"coupling": 3, "lag": 0.01}),
        (lab.example(), {"sample_period": 0.02}),
        (TRIANGLE, {"protocol": "plain"}),
        (TRIANGLE, {"protocol": "ratio", "lag": 0.02, "sample_period": 0.05}),
        (TRIANGLE, {"delay_model": "messages", "lag": 0.1}),
        (UNEQUAL, {"sample_period": 0.05}),
        (UNEQUAL, {"protocol": "plain"}),
        (UNEQUAL, {"protocol": "ratio", "delay_model": "messages", "lag": 0.2}),
        (DEFECTIVE, {}),
        (CHAIN, {"protocol": "plain"}),
        (PLATOON, {}),
    ],
)
def test_the_page_the_api_and_an_analysis_agree_with_the_oracle(network, model):
    overview = compute_overview(network, model=lab.Model(**model), coarse=True)
    page, random = overview.map, np.random.default_rng(0)
    for row, column in zip(*(random.integers(size, size=4) for size in page.abscissa.shape), strict=True):
        settings = Settings(1.0, page.taus[row], lab.Model(**model)).with_value(overview.gain, page.epsilons[column])
        epsilon, tau, own = settings.epsilon, settings.tau, asdict(settings.model)
        analysis = lab.analyze(network, epsilon=epsilon, tau=tau, **own)
        api = lab.stability_map(network, epsilons=[epsilon], taus=[tau], **own)
        assert verdicts(page)[row, column] == verdicts(api).item() == analysis.verdict
        slack = analysis.error.abscissa + 1e-9
        assert [page.abscissa[row, column], api.abscissa.item()] == pytest.approx([analysis.abscissa] * 2, abs=slack)
        wanted = oracle(network, epsilon, tau, own)
        assert analysis.abscissa == pytest.approx(wanted, rel=1e-4, abs=slack + 1e-5)
        if abs(wanted) > 1e-3 + 2 * slack:
            assert analysis.verdict == ("converges" if wanted < 0 else "diverges")


@pytest.mark.parametrize(
    ("network", "model"),
    [
        (DEFECTIVE, {}),
        (DEFECTIVE, {"protocol": "ratio", "lag": 0.01}),
        (DEFECTIVE, {"protocol": "plain", "sample_period": 1e-4}),
        (CHAIN, {}),
        (PLATOON, {}),
        (with_factors(DEFECTIVE, [1, 1 + 1e-9]), {"protocol": "plain"}),
        (UNEQUAL, {}),
    ],
)
def test_next_to_the_boundary_a_cell_is_undecided_exactly_where_the_verdict_is(network, model):
    gains = np.geomspace(1e-4, 1, 9)[:: 1 if "protocol" not in model else 9]
    for column in range(0, len(gains), 3):
        limit = lab.analyze(network, epsilon=gains[column], tau=0, **model).critical_delay
        taus = limit * (1 + np.outer([-1, 1], [1e-14, 1e-8, 1e-5, 1e-3, 1e-2, 0.5]).ravel())
        wanted = [lab.analyze(network, epsilon=gains[column], tau=tau, **model).verdict for tau in taus]
        grid = MapGrid(network, lab.Model(**model), gains, taus)
        assert verdicts(solve_map(grid, crossings="interpolate"))[:, column].tolist() == wanted
        assert {"undecided", "diverges"} <= set(wanted)


def test_a_defective_network_is_undecided_where_round_off_gives_the_wrong_sign():
    # The Laplacian's characteristic polynomial is s·(s − 9)⁹, so that the critical delay is π/18.
    laplacian, limit = DEFECTIVE.in_laplacian().astype(int), np.pi / 18
    assert not (laplacian @ np.linalg.matrix_power(laplacian - 9 * np.eye(10, dtype=int), 9)).any()
    taus = limit * np.linspace(0.8, 1.2, 400)
    found = lab.stability_map(DEFECTIVE, taus=taus, protocol="plain")
    assert ((found.abscissa[:, 0] > 0) & (taus < limit)).any()
    assert taus[found.converges[:, 0]].max() < limit < taus[found.diverges[:, 0]].min()


def test_a_cell_that_cannot_be_solved_is_undecided():
    found = lab.stability_map(TRIANGLE, epsilons=[1], taus=[0.1, 1e4], delay_model="messages")
    assert verdicts(found).tolist() == [["converges"], ["undecided"]]
    assert "too long for the solver in 1 cell" in found.notes[-1]


def test_no_crossing_is_the_same_in_the_page_and_the_api():
    model = {"protocol": "plain", "delay_model": "messages"}  # Diagonally dominant, and so stable at any delay.
    overview = compute_overview(PAIR, model=lab.Model(**model), coarse=True)
    api = lab.stability_map(PAIR, taus=[0, 1], **model)
    assert np.isnan([*overview.map.critical_delay, *api.critical_delay]).all()
    assert (set(overview.map.stable_up_to), api.stable_up_to.item()) == ({overview.ranges.tau[1]}, np.inf)
    assert np.isinf(overview.critical_curve()[1]).all()


def test_every_surface_shows_undecided_as_such():
    found = lab.stability_map(PAIR, taus=[np.pi / 4, 1], protocol="plain")
    rows = csv.DictReader(io.StringIO(csv_bytes(map_rows(found)).decode()))
    assert [row["undecided"] for row in rows] == ["1", "0"]
    assert "undecided=1" in repr(found).replace(" ", "")
    overview, settings = compute_overview(PLATOON), Settings(0.5, 0.1)
    assert (overview.map.converges.any(), overview.map.diverges.any()) == (False, True)
    summary = plot_text.stability_map(overview, lab.Analysis(PLATOON, settings))
    assert summary.startswith("No setting on it is known to converge. The verdict is undecided at")
    assert map_figure(overview, settings, PALETTES["light"]).caption == "Grey: undecided"


def test_a_map_that_is_stopped_at_every_step_solves_each_cell_once(monkeypatch):
    grid = MapGrid(UNEQUAL, lab.Model(), np.geomspace(0.5, 2, 3), np.linspace(0, 0.6, 5))
    CACHE.clear()
    wanted = solve_map(grid, crossings="interpolate")
    CACHE.clear()
    solves, solve = [], several_delays.counted_abscissas
    monkeypatch.setattr(several_delays, "counted_abscissas", lambda *given: solves.extend(given[1]) or solve(*given))

    def stop(share):
        raise TimeoutError

    found = solve_map(grid, stride=2, crossings="interpolate")
    assert found.abscissa.tolist() == wanted.abscissa[::2, ::2].tolist()
    for _ in range(wanted.abscissa.size):
        with suppress(TimeoutError):
            found = solve_map(grid, stop, crossings="interpolate")
    assert found.abscissa.tolist() == wanted.abscissa.tolist()
    assert len(solves) == wanted.abscissa[1:].size  # At τ = 0 there is a closed form.
