"""Writes a scenario or a network file, in the format that the file name's extension asks for."""

from pathlib import PurePath

from core.base.wording import listing, measured_scale, number, seconds
from core.formats.writing import Written, write_network
from core.model.model_settings import Model
from core.scenario.inputs import Contents
from core.scenario.json_file import SUFFIX, write_scenario
from core.scenario.schema import scenario_from_contents


def write_contents(contents: Contents, filename: str) -> Written:
    """Return the file's bytes. For a network file, notes list everything in `contents` that it leaves out."""
    if filename.lower().endswith(SUFFIX):
        return Written(write_scenario(scenario_from_contents(contents)))
    written = write_network(contents.network, PurePath(filename).suffix)
    if not (lost := _lost_in_network_file(contents)):
        return written
    note = f"A network file does not hold {listing(lost, len(lost), last='or')}."
    return Written(written.data, (f"{note} To keep everything, save a scenario ({SUFFIX}).", *written.notes))


def _lost_in_network_file(contents: Contents) -> list[str]:
    """List the settings and initial states that a network file would lose."""
    lost, measured = [], contents.network.measured_tau
    if contents.epsilon is not None and contents.model.has_gain:
        lost.append(f"ε = {number(contents.epsilon, 6)}")
    if contents.tau is not None and contents.tau != measured:
        scale = f" ({measured_scale(contents.tau, measured)}; the file has the measurements)" if measured else ""
        lost.append(f"τ = {seconds(contents.tau, 6)}{scale}")
    if contents.model != Model():
        lost.append("the model")
    if contents.network.probes:
        lost.append("the rows of the probe log")
    if contents.z0 is not None and contents.z0.any():
        lost.append("the initial surpluses")
    if contents.x0 is not None or contents.start:
        lost.append("the initial states")
    return lost
