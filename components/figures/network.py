"""A drawing of the network in the style of the editor. It is laid out in pixels for one size, with y downwards."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from components.figures.palette import Palette, agent_colours, faded, ink_on
from components.figures.text_size import PRINT_FONT, shortened, text_width
from components.figures.traces import DASHED, Figure, Json, area, binary_array, escaped, line
from core.base.arrays import ComplexArray, FloatArray
from core.base.wording import count, measured_scale, number, seconds
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.graph.positions import automatic_layout

_MOST_LINKS_LABELLED = 30
_MOST_ARROWS = 1500
_MOST_LINKS_DRAWN = 6000
_MOST_AGENTS_NAMED = 60
_LONGEST_NAME = 100
_WIDEST_GAP = 130
_SMALL_TYPE = 11
_SHADES = 8
_KEY_HEIGHT = 20


@dataclass(frozen=True)
class _Canvas:
    """The size of the drawing, and the agents' places as complex numbers x + iy."""

    width: float
    height: float
    places: ComplexArray
    radius: float


class _LabelPlacer:
    """Finds room for labels, so that none overlaps another label, an agent or the edge."""

    def __init__(self, canvas: _Canvas) -> None:
        self._canvas = canvas
        self._taken = [(place, 0.85 * canvas.radius * (1 + 1j)) for place in canvas.places.tolist()]

    def claim(self, spots: ComplexArray, half: complex, lines: ComplexArray) -> complex | None:
        """Reserve and return the free spot that covers the fewest points of `lines`, or None if none is free.

        `half` is half the diagonal of the label's box.
        """
        centres, halves = np.array(self._taken).T
        middle = complex(self._canvas.width, self._canvas.height) / 2
        free = spots[_within(spots - middle, middle - half)]
        free = free[~_within(free[:, None] - centres, halves + half).any(axis=1)]
        if not free.size:
            return None
        spot = complex(free[_within(free[:, None] - lines, half + 1 + 1j).sum(axis=1).argmin()])
        self._taken.append((spot, half))
        return spot


def network_figure(
    network: Network, states: FloatArray, tau: float, palette: Palette, width: float, height: float | None = None
) -> Figure:
    """Draw the network. Without a height, the figure is as tall as it needs to be.

    `states` set the colours in a large network, and `tau` scales the measured delays in the labels.
    """
    keyed = 0 < network.links <= _MOST_LINKS_DRAWN and bool(np.ptp(network.factors))
    named, short = network.agents <= _MOST_AGENTS_NAMED, max(map(text_width, network.names)) <= 22
    canvas = _canvas(network, width, height and height - _KEY_HEIGHT * keyed, named and not short)
    placer, colours = _LabelPlacer(canvas), agent_colours(network.names, states, palette)
    traces, notes, remarks, paths = [], [], [], np.zeros((0, 2), complex)
    if network.links > _MOST_LINKS_DRAWN:
        remarks.append(f"The {network.links:,} links are not drawn")
    elif network.links:
        paths = _paths(network, canvas)
        traces = _links(network, paths, canvas, palette)
        remarks += ["Arrowheads are not drawn"] * (network.links > _MOST_ARROWS)
        remarks += ["Dashed links join components"] * bool(_crossing(network).any())
    names = [escaped(name) for name in network.names]
    marker = {"color": colours, "size": 2 * canvas.radius, "line": {"width": 0}}
    agents: Json = {
        "type": "scatter",
        "x": binary_array(canvas.places.real),
        "y": binary_array(canvas.places.imag),
        "text": names,
    }
    agents |= {"mode": "markers", "marker": marker, "hoverinfo": "text", "showlegend": False, "name": "agents"}
    if short and 2 * canvas.radius >= max(15, 2 + max(text_width(name, _SMALL_TYPE) for name in network.names)):
        font = {"color": [ink_on(colour) for colour in colours], "size": 12 if canvas.radius > 9.5 else _SMALL_TYPE}
        agents |= {"mode": "markers+text", "textfont": font}
    else:
        notes = _names(network, canvas, placer, paths, palette) if named else []
        if missing := network.agents - len(notes):
            remarks.append(f"No room for {count(missing, 'name')}" if notes else "Agents are not named")
    words = link_texts(network, tau) if network.links <= _MOST_LINKS_LABELLED else []
    labels = _link_labels(words, paths, placer, palette)
    if missing := len(words) - len(labels):
        remarks.append(f"No room for {count(missing, 'link label')}")
    if len(paths) > len(labels) and np.ptp(network.weights):
        remarks.append(f"Width shows weight, {number(network.weights.min())} to {number(network.weights.max())}")
    if keyed:
        ramp, ends = _delay_key(network, tau, canvas, palette)
        traces, labels = traces + ramp, labels + ends
    if network.measured_tau and tau != network.measured_tau:
        remarks.append(f"Delays are {measured_scale(tau, network.measured_tau)}")
    layout = _layout(width, canvas.height + _KEY_HEIGHT * keyed, palette) | {"annotations": notes + labels}
    return Figure(layout, [*traces, agents], caption=". ".join(remarks))


def _canvas(network: Network, width: float, height: float | None, names_beside: bool) -> _Canvas:
    points = automatic_layout(network) if network.positions is None else network.positions
    points = points / (np.abs(points).max() or 1)
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    longest = min(max(map(text_width, network.names)), _LONGEST_NAME)
    border = np.array([max(18, longest / 2 + 4), 32] if names_beside else [18, 18])
    room = np.maximum([width, height or min(0.9 * width, 220 + 0.3 * width)] - 2 * border, 1)
    room = np.minimum(room, _WIDEST_GAP * (len(points) - 1) ** 0.7)
    points = points * (room / np.maximum(np.ptp(points, axis=0), 1e-9)).min()
    height = height or float(np.ceil(max(np.ptp(points[:, 1]) + 2 * border[1], 70)))
    gap = np.quantile(KDTree(points).query(points, k=2)[0][:, 1], 0.2) if len(points) > 1 else width
    radius = float(np.clip(0.3 * gap, 1.5, 7 if names_beside else 11.5))
    return _Canvas(width, height, points @ np.array([1, 1j]) + complex(width, height) / 2, radius)


def _paths(network: Network, canvas: _Canvas) -> ComplexArray:
    """Return points along each link. A link is curved if it has an opposite one, or if an agent is in its way."""
    start, end = canvas.places[network.sources], canvas.places[network.targets]
    chord = np.where(end == start, 1e-6, end - start)
    length, agents = np.abs(chord), network.agents
    if network.links > _MOST_ARROWS:
        return np.column_stack([start, end])
    mutual = np.isin(network.sources * agents + network.targets, network.targets * agents + network.sources)
    bulge = mutual * np.clip(0.075 * length, 2, 9)
    if agents <= _MOST_AGENTS_NAMED:
        seen = (canvas.places - start[:, None]) / chord[:, None]
        aside = seen.imag * length[:, None]
        blocking = (abs(seen.real - 0.5) < 0.499) & (abs(aside) < canvas.radius + 1)
        side = np.where(mutual | ((aside * blocking).sum(axis=1) <= 0), 1, -1)
        bulge = np.where(blocking.any(axis=1), side * (canvas.radius + 5), bulge)
    trim = np.minimum((canvas.radius + 1) / np.hypot(length, 4 * bulge), 0.45)
    shares = np.linspace(trim, 1 - trim, 25 if network.links <= 200 else 9, axis=1)
    along = shares + 4j * shares * (1 - shares) * (bulge / length)[:, None]
    paths: ComplexArray = start[:, None] + chord[:, None] * along
    return paths


def _links(network: Network, paths: ComplexArray, canvas: _Canvas, palette: Palette) -> list[Json]:
    """Return one trace for each style of line, and one for each shade of arrowhead."""
    weights, factors, size = network.weights, network.factors, float(np.clip(canvas.radius / 9, 0.4, 1))
    widths = 0.6 + 1.6 * np.sqrt(weights / weights.max()) if np.ptp(weights) else np.full(network.links, 1.3)
    widths = size * np.round(5 * widths) / 5
    shades = np.round((_SHADES - 1) * (factors - factors.min()) / (np.ptp(factors) or 1)).astype(int)
    opacity, crossing = round(float(np.clip(9 / np.sqrt(network.links), 0.22, 1)), 2), _crossing(network)
    colours = [faded(each, opacity) for each in (_shades(palette) if np.ptp(factors) else [palette.link])]
    heads = []
    if network.links <= _MOST_ARROWS:
        paths, triangles = _with_heads(paths, 5.5 * size + 1.5 * widths)
        for shade in np.unique(shades):
            heads.append(area(*_joined(triangles[shades == shade]), colours[shade]))
    lines = []
    for shade, width, dashed in sorted(set(zip(shades.tolist(), widths.tolist(), crossing.tolist(), strict=True))):
        alike = paths[(shades == shade) & (widths == width) & (crossing == dashed)]
        lines.append(line(*_joined(alike), colours[shade], width, DASHED if dashed else "solid"))
    return lines + heads


def _with_heads(paths: ComplexArray, sizes: FloatArray) -> tuple[ComplexArray, ComplexArray]:
    """Return the paths cut short where their arrowheads begin, and the heads as closed triangles."""
    tips, distances = paths[:, -1], np.abs(paths - paths[:, -1:])
    sizes = np.minimum(sizes, 0.7 * distances[:, 0])
    behind = paths[np.arange(len(paths)), (distances >= sizes[:, None]).sum(axis=1) - 1]
    back = sizes * np.exp(1j * np.angle(behind - tips))
    shafts = np.where(distances < sizes[:, None], (tips + 0.9 * back)[:, None], paths)
    return shafts, tips[:, None] + back[:, None] * np.array([0, 1 + 0.4j, 1 - 0.4j, 0])


def _joined(pieces: ComplexArray) -> tuple[FloatArray, FloatArray]:
    points = np.column_stack([pieces, np.full(len(pieces), complex(np.nan, np.nan))]).ravel()
    return points.real, points.imag


def _crossing(network: Network) -> np.ndarray:
    """Return whether each link joins two different strongly connected components."""
    labels = connectivity(network).labels
    return np.asarray(labels[network.sources] != labels[network.targets])


def _shades(palette: Palette) -> list[str]:
    early, late = (list(bytes.fromhex(colour[1:])) for colour in (palette.early, palette.late))
    return [f"#{bytes(mix).hex()}" for mix in np.linspace(early, late, _SHADES).round().astype(int).tolist()]


def _names(
    network: Network, canvas: _Canvas, placer: _LabelPlacer, paths: ComplexArray, palette: Palette
) -> list[Json]:
    """Place each name beside its agent, on the side with the fewest links."""
    notes, sides = [], np.array([1j, -1j, 1, -1, 0.85 + 0.85j, -0.85 + 0.85j, 0.85 - 0.85j, -0.85 - 0.85j])
    for name, place in zip(network.names, canvas.places, strict=True):
        text = shortened(name, _LONGEST_NAME)
        half = complex(text_width(text) / 2 + 1, 6.5)
        reach = half + (canvas.radius + 2.5) * (1 + 1j)
        spots = place + sides.real * reach.real + 1j * sides.imag * reach.imag
        if (spot := placer.claim(spots, half, paths.ravel())) is not None:
            notes.append(_text(escaped(text), spot, palette.ink, 12, bgcolor=faded(palette.card, 0.7)))
    return notes


def labelled_links(network: Network, tau: float, arrow: str = " → ") -> list[str]:
    """Name each link by its ends, followed by its label in brackets if the links have labels."""
    labels = [f" ({each})" for each in link_texts(network, tau)] or [""] * network.links
    pairs, names = zip(network.link_list(), labels, strict=True), network.names
    return [f"{names[source]}{arrow}{names[target]}{label}" for (source, target, _), label in pairs]


def link_texts(network: Network, tau: float) -> list[str]:
    """Return each link's label. As in the editor, weights are left out if all are 1, and so are delay factors."""
    columns = [[number(weight) for weight in network.weights]] if (network.weights != 1).any() else []
    if network.delay_factors is not None:
        columns.append([_delay(network, factor, tau) for factor in network.factors])
    return [" · ".join(words) for words in zip(*columns, strict=True)]


def _link_labels(words: list[str], paths: ComplexArray, placer: _LabelPlacer, palette: Palette) -> list[Json]:
    """Place each label on its link and near the sender, since links tend to cross at their middles."""
    labels = []
    for link, text in enumerate(words):
        half, path = complex(text_width(text, _SMALL_TYPE) / 2 + 3, 6.5), paths[link]
        spots = path[[8, 9, 7, 10, 6, 11, 12, 5, 13, 14, 4, 15, 16, 17]]
        if abs(outward := path[12] - (path[0] + path[-1]) / 2) > 0.5:  # Clear of the opposite link.
            outward /= abs(outward)
            spots = spots + 0.8 * outward * (abs(outward.real) * half.real + abs(outward.imag) * half.imag)
        # A covered head is worse than a covered line.
        others = np.append(np.delete(paths, link, axis=0), np.tile(paths[:, -3:], 10))
        if (spot := placer.claim(spots, half, others)) is not None:
            labels.append(_text(text, spot, palette.muted, _SMALL_TYPE, bgcolor=palette.card, width=2 * half.real))
    return labels


def _delay(network: Network, factor: float, tau: float) -> str:
    return f"{number(factor)} τ" if network.measured_tau is None else seconds(factor * tau)


def _delay_key(network: Network, tau: float, canvas: _Canvas, palette: Palette) -> tuple[list[Json], list[Json]]:
    early, late = (_delay(network, factor, tau) for factor in (network.factors.min(), network.factors.max()))
    edges, y = canvas.width / 2 + np.linspace(-16, 48, _SHADES + 1), canvas.height + _KEY_HEIGHT / 2
    ramp = [line(edges[step : step + 2], [y, y], colour, 5) for step, colour in enumerate(_shades(palette))]
    return ramp, [
        _text(f"delay {early}", complex(edges[0] - 4, y), palette.muted, _SMALL_TYPE, xanchor="right"),
        _text(late, complex(edges[-1] + 4, y), palette.muted, _SMALL_TYPE, xanchor="left"),
    ]


def _within(offsets: ComplexArray, half: ComplexArray | complex) -> np.ndarray:
    return np.asarray((abs(offsets.real) <= half.real) & (abs(offsets.imag) <= half.imag))


def _text(text: str, spot: complex, colour: str, size: int, **more: str | float) -> Json:
    font = {"color": colour, "size": size}
    bare = {"showarrow": False, "borderpad": 0, "borderwidth": 0}
    return {"text": text, "x": float(spot.real), "y": float(spot.imag), "font": font} | bare | more


def _layout(width: float, height: float, palette: Palette) -> Json:
    hidden = {"visible": False, "fixedrange": True}
    return {
        "width": width,
        "height": height,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
        "xaxis": hidden | {"range": [0, width]},
        "yaxis": hidden | {"range": [height, 0]},
        "font": {"family": PRINT_FONT, "size": 12, "color": palette.muted},
        "paper_bgcolor": palette.card,
        "plot_bgcolor": palette.card,
        "hovermode": "closest",
    }
