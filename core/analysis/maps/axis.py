"""The horizontal axis of the page's map, when it is not the gain ε."""

import math
from typing import NamedTuple

from core.analysis.default_ranges import own_gain_range
from core.model.model_settings import Model
from core.model.settings import GAIN_PREFIX, Settings


class MapAxis(NamedTuple):
    """A setting that runs across the map while ε is held."""

    name: str
    """`coupling`, or a protocol's own gain such as `gain:alpha`."""
    span: tuple[float, float]
    epsilon: float = 1.0

    @property
    def middle(self) -> float:
        low, high = self.span
        return float(f"{math.sqrt(low * high):.12g}") if low > 0 else high / 2


def axis_names(model: Model) -> list[str]:
    """Return the settings that can run across the map. The first is the default."""
    return ["epsilon"] * model.has_gain + ["coupling", *(GAIN_PREFIX + name for name in model.equations.gains)]


def map_axis(settings: Settings, name: str | None = None) -> MapAxis | None:
    """Return the axis of this name, or None for ε. A name that the protocol lacks gives the default axis."""
    model, names = settings.model, axis_names(settings.model)
    name, epsilon = name if name and name in names else names[0], settings.epsilon if model.has_gain else 1.0
    if name == "coupling":
        middle = 10.0 ** round(math.log10(model.coupling))
        return MapAxis(name, (middle / 5, middle * 5), epsilon)
    if name == "epsilon":
        return None
    return MapAxis(name, own_gain_range(model.equations, name.removeprefix(GAIN_PREFIX)), epsilon)
