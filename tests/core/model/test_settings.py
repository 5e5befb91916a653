"""Every declared setting reaches every surface, with the same value and the same refusal."""

import json
from collections.abc import Sequence
from typing import Any, get_type_hints
from urllib.parse import urlencode

import numpy as np
import pytest

import consensus_lab as lab
from components.controls.model import layout
from components.files.opening import OpeningRequest, opening
from components.lessons.library import lesson_from
from consensus_lab.cli.main import main
from core.model.assumptions import assumptions
from core.model.model_settings import MODEL_SETTINGS, STEADY_SETTINGS, Model, ModelKeywords, SteadyKeywords
from core.model.setting_types import ChoiceSetting, SwitchSetting
from core.model.settings import Settings
from core.scenario.json_file import read_scenario, write_scenario
from core.scenario.schema import scenario_for

LESSON = """format = "consensus-lab-lesson"
version = 1
title = "One setting"
[[steps]]
title = "Set"
scenario = {{example = "paper", epsilon = 1, tau = 0.1, {}}}
"""
# The gains need a protocol that has some, and a replay needs a probe log. They are tested with those.
EACH = pytest.mark.parametrize("name", [name for name in MODEL_SETTINGS if name not in ("gains", "replay", "resample")])


PACKETS = {"delay_model": "messages", "sample_period": 0.05}
SPECIAL = {"burst": 2.5, "seed": 7, "events": "1,shift,1,2.5"}


def other_value(name):
    setting = MODEL_SETTINGS[name]
    if isinstance(setting, SwitchSetting):
        return True
    return list(setting.options)[1] if isinstance(setting, ChoiceSetting) else SPECIAL.get(name, 0.03125)


def other_fields(name):
    return (PACKETS if MODEL_SETTINGS[name].needs_packets else {}) | {name: other_value(name)}


def analyze(capsys, fields):
    flags = [f"--{name.replace('_', '-')}={value}".removesuffix("=True") for name, value in fields.items()]
    flags = [flag.replace("--events=", "--event=") for flag in flags]
    with pytest.raises(SystemExit):
        main(["analyze", "example:ring:2", "--epsilon", "1", "--tau", "0", "--json", *flags])
    return capsys.readouterr()


def test_the_keyword_types_and_the_docstring_follow_the_declarations():
    assert get_type_hints(ModelKeywords) == get_type_hints(Model) | {"events": Sequence[Any]}  # Text will do.
    assert get_type_hints(SteadyKeywords).keys() == STEADY_SETTINGS.keys()
    assert [name for name in MODEL_SETTINGS if name not in Model.__doc__] == []


@EACH
def test_a_value_arrives_through_every_surface(name, capsys):
    fields = other_fields(name)
    expected = Model(**fields)
    assert getattr(expected, name) != getattr(Model(), name)
    assert name == "events" or getattr(expected, name) == fields[name]
    assert Model(**json.loads(analyze(capsys, fields).out)["model"]) == expected
    stored = write_scenario(scenario_for(lab.example(), Settings(1, 0.1, expected)))
    assert read_scenario(stored).settings().model == expected
    assert Model(**opening(OpeningRequest(search=f"?{urlencode(fields)}"), None)["asked"]["model"]) == expected
    if name not in ("seed", "events"):  # A lesson's seed is its example's, and its events are tables.
        lesson = lesson_from(LESSON.format(", ".join(f"{key} = {json.dumps(value)}" for key, value in fields.items())))
        assert lesson.steps[0].scenario.settings().model == expected
    assert f"'{name}'" in repr(layout())


@EACH
def test_a_bad_value_gets_one_refusal_everywhere(name, capsys):
    with pytest.raises(lab.InputError) as refusal:
        Model(**{name: "-1"})
    if not isinstance(MODEL_SETTINGS[name], SwitchSetting):
        assert analyze(capsys, {name: "-1"}).err == f"Error: {refusal.value}\n"
    assert opening(OpeningRequest(search=f"?{name}=-1"), None)["errors"] == {"address": str(refusal.value)}


def test_an_optional_setting_is_switched_off_by_the_word_none():
    assert Model(sample_period="none") == Model()
    with pytest.raises(lab.InputError, match="The lag must be a number"):
        Model(lag="none")


def test_only_departures_from_the_paper_are_named():
    assert assumptions(lab.example(), Model(swing_period=3)) == {}
    model = Model("plain", "messages", 2, "15ms", "50Hz", "10%", 3)
    assert list(assumptions(lab.example(), model).values()) == [
        "plain protocol",
        "only messages late",
        "K = 2",
        "lag 15 ms",
        "sampled at 50 Hz",
        "delay ±10% every 3 s",
    ]


@EACH
def test_the_eigenvalues_and_the_equations_see_a_setting_alike(name):
    """The eigenvalues are cached apart from the equations, so a setting in the wrong place would reach only one."""
    network = lab.Network.from_links([("a", "b", 3), ("b", "c", 0.5), ("c", "a", 2), ("b", "a", 1)])
    found = lab.analyze(network, epsilon=0.7, tau=0.1, **other_fields(name) | {"events": ()})
    wanted = np.poly(found.root_solver.system.matrix.dense())
    assert np.poly(found.eigenvalues) == pytest.approx(wanted[:-1], rel=1e-9)
