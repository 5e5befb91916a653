"""Short phrases for a model's assumptions, such as "lag 15 ms". The page and the report show them."""

from core.graph.network import Network
from core.model.model_settings import MODEL_SETTINGS, Model
from core.model.setting_types import ChoiceSetting


def phrase_for(name: str, model: Model, digits: int = 3) -> str:
    """Return the phrase for one setting. It is empty if another setting's phrase covers this one."""
    setting = MODEL_SETTINGS[name]
    if setting.phrase:
        return setting.phrase(model, digits)
    return f"{setting.label.lower()} {setting.in_words(getattr(model, name), digits)}"


def assumptions(network: Network, model: Model) -> dict[str, str]:
    """Return a phrase for each departure from the paper, by the setting's name. Unequal link delays are `delays`."""
    choices: dict[str, str] = {}
    numbers: dict[str, str] = {}
    for name, setting in MODEL_SETTINGS.items():
        if getattr(model, name) != setting.default and (phrase := phrase_for(name, model)):
            (choices if isinstance(setting, ChoiceSetting) else numbers)[name] = phrase
    return choices | ({} if network.delay_factors is None else {"delays": "a delay per link"}) | numbers
